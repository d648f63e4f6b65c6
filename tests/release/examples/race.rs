//! Finds a lost update by running two threads in every order.
//!
//! The scheduler asks which thread goes next, and an outer handler gives every answer. The threads
//! are ordinary code: a handler puts a switch in front of each access to the shared balance.

use eff::eff;

/// For each interleaving of two deposits of 10: the final balance, and who did what.
fn interleavings(locked: bool) -> Vec<(i64, Vec<String>)> {
    eff! {
        type choice = effect operation pick : int -> int end
        type lock = effect
            operation acquire : unit -> unit
            operation release : unit -> unit
        end
        instance scheduler : choice
        instance mutex : lock
        instance balance : int ref
        instance held : bool ref
        instance history : string list ref

        let deposit () =
            (if $locked then mutex.acquire ());
            balance := !balance + 10;
            if $locked then mutex.release ()

        type thread = Finished | Ready of (unit -> thread) | Locking of (unit -> thread)

        // Runs `body` up to its next step on shared state.
        let thread name body =
            let note what = history := (name ^ what) :: !history in
            handle body () with
            | val () -> Finished
            | balance.lookup () k ->
                Ready (fun () -> note (" reads " ^ to_string !balance); k !balance)
            | balance.update n k ->
                Ready (fun () -> note (" writes " ^ to_string n); balance := n; k ())
            | mutex.acquire () k -> Locking (fun () -> held := true; k ())
            | mutex.release () k -> held := false; k ()

        // Each thread that can take a step, beside all the others.
        let rec runnable passed = function
            | [] -> []
            | thread :: rest ->
                let later = runnable (thread :: passed) rest in
                match thread with
                | Finished -> later
                | Ready step -> (step, passed @ rest) :: later
                | Locking step -> if !held then later else (step, passed @ rest) :: later

        let rec schedule threads =
            let options = runnable [] threads in
            if not (is_empty options) then
                match nth options (scheduler.pick (length options)) with
                | Some (step, others) -> schedule (step () :: others)
                | None -> ()

        let every_order = handler
            | val x -> [x]
            | scheduler.pick count k -> concat_map k (range 0 (count - 1))
        ;;
        // All the state is inside `every_order`, so each interleaving has its own.
        with every_order handle
        with state balance 0 handle
        with state held false handle
        with state history [] handle
            schedule [thread "A" deposit; thread "B" deposit];
            (!balance, reverse !history)
    }
}

fn main() {
    for (locked, title) in [(false, "Without a lock"), (true, "With a lock")] {
        let runs = interleavings(locked);
        let wrong: Vec<_> = runs.iter().filter(|(balance, _)| *balance != 20).collect();
        println!("{title}, {} of {} interleavings lose a deposit.", wrong.len(), runs.len());
        if let Some((_, history)) = wrong.first() {
            println!("  {}", history.join(", "));
        }
    }
}

#[test]
fn finds_the_race() {
    let runs = interleavings(false);
    let lost: Vec<_> = runs.iter().filter(|(balance, _)| *balance == 10).collect();
    assert_eq!((lost.len(), runs.len()), (4, 6));
    assert_eq!(lost[0].1, ["A reads 0", "B reads 0", "B writes 10", "A writes 10"]);
}

#[test]
fn the_lock_removes_it() {
    let balances: Vec<_> = interleavings(true).into_iter().map(|(balance, _)| balance).collect();
    assert_eq!(balances, [20, 20]);
}
