//! What allocates nothing, and what is updated in place.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::convert::Infallible;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations(action: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.get();
    action();
    ALLOCATIONS.get() - before
}

eff::eff! {
    mod counting {
        instance cell : int ref
        instance steps : int ref
        effect Log : string * int -> unit

        pub let rec down () : int ! {cell, Log} =
            let n = !cell in
            if n = 0 then n else (perform (Log ("tick", n)); cell := n - 1; down ())

        pub let counted () : int ! {cell} =
            with state steps 0 handle
                while !cell > 0 do decr cell; incr steps done; !steps
    }
}

struct Counter(i64);

impl counting::CellHandler for Counter {
    type Error = Infallible;

    fn lookup(&mut self) -> Result<i64, Infallible> {
        Ok(self.0)
    }

    fn update(&mut self, value: i64) -> Result<(), Infallible> {
        self.0 = value;
        Ok(())
    }
}

impl counting::LogHandler for Counter {
    type Error = Infallible;

    fn log(&mut self, text: &str, n: i64) -> Result<(), Infallible> {
        assert_eq!((text, n), ("tick", self.0));
        Ok(())
    }
}

/// Fails unless the job takes fewer allocations than one for every twenty of its steps.
#[track_caller]
fn rarely_allocates(job: impl FnOnce(i64) -> i64, result: i64) {
    let count = allocations(|| assert_eq!(job(1000), result));
    assert!(count < 50, "{count} allocations");
}

#[test]
fn a_state_is_handed_to_the_code_that_replaces_it() {
    rarely_allocates(
        |n| {
            eff::eff! {
                let text = ref "" in
                for i = 1 to $n do if string_length !text < 2 * i then text := !text ^ "ab" done;
                string_length !text
            }
        },
        2000,
    );
    rarely_allocates(
        |n| {
            eff::eff! {
                let table = ref (Array.make 8 0);;
                let rec fill a i x = if i < 0 then a else fill (Array.set a i (x + i)) (i - 1) x;;
                let jobs = map (fun step () -> table := fill !table 7 (Array.get !table 0 + step)) [1; 2];;
                for _ = 1 to $n do iter (fun job -> job ()) jobs done;
                Array.get !table 0
            }
        },
        3000,
    );
}

#[test]
fn so_is_a_part_of_a_record_and_a_state_that_a_handler_passes() {
    macro_rules! log {
        ($($start:tt)*) => {
            |n| eff::eff! {
                type log = { lines : int array; count : int };;
                let add r x = r := { lines = Array.push (!r).lines x; count = (!r).count + 1 };;
                let fill r =
                    for i = 1 to (rust { n } : int) do
                        handle (add r i; r := { !r with lines = Array.set (!r).lines (i mod 7 * i) 0 })
                        with invalidArgument.raise _ _ -> ()
                    done;
                    Array.length (!r).lines + (!r).count;;
                let empty = { lines = Array.empty; count = 0 };;
                $($start)*
            }
        };
    }
    rarely_allocates(log!(fill(ref empty)), 2000);
    rarely_allocates(log!(let r = new ref in with state r empty handle fill r), 2000);
}

#[test]
fn collections_are_updated_in_place() {
    rarely_allocates(
        |n| {
            eff::eff! {
                let (stack, total) = (ref (Array.init $n id), ref 0) in
                while not (Array.is_empty !stack) do
                    match Array.pop !stack with
                    | Some (top, rest) -> stack := rest; total := !total + top
                    | None -> ()
                done;
                !total
            }
        },
        499_500,
    );
    rarely_allocates(
        |n| {
            eff::eff! {
                let note i found = Some (Array.push (option_default Array.empty found) i);;
                let rec group table i =
                    if i = $n then table
                    else group (Array.update table 0 (Map.update (odd i) (note i))) (i + 1);;
                Array.get (group (Array.make 1 Map.empty) 0) 0 |> Map.fold (fun n _ a -> n + Array.length a) 0
            }
        },
        1000,
    );
}

#[test]
fn a_loop_over_the_indices_of_a_string_copies_nothing() {
    rarely_allocates(
        |n| {
            eff::eff! {
                let rec count text i found =
                    if i = string_length text then found
                    else count text (i + 1) (if substring text i 2 = "é語" then found + 1 else found);;
                let rec chop text found =
                    if text = "" then found else chop (substring text 1 max_int) (found + 1);;
                let text = string_repeat "aé語" $n in
                count text 0 0 + chop text 0
            }
        },
        4000,
    );
}

eff::eff! {
    mod history {
        let seen = ref Map.empty

        pub let note (key : int) : int = seen := Map.add key () !seen; Map.size !seen
    }
}

eff::eff! {
    #[send]
    mod sums {
        pub let squares (n : int) : int =
            let total = ref 0 in
            range 1 n |> map (fun x -> x * x) |> filter odd |> iter (fun x -> total := !total + x);
            !total
    }
}

#[test]
fn so_is_the_state_of_a_module() {
    rarely_allocates(|n| (1..=n).map(history::note).sum(), 500_500);
}

#[test]
fn a_pipeline_builds_no_lists() {
    rarely_allocates(sums::squares, 166_666_500);
}

#[test]
fn a_whole_call_allocates_nothing() {
    assert_eq!(allocations(|| drop(std::hint::black_box(Box::new(1)))), 1);
    assert_eq!(allocations(|| assert_eq!(counting::down().run(&mut Counter(1000)), Ok(0))), 0);
    assert_eq!(
        allocations(|| assert_eq!(counting::counted().run(&mut Counter(1000)), Ok(1000))),
        0
    );
}

#[test]
fn a_block_that_only_reads_a_variable_does_not_copy_it() {
    fn first(text: &String) -> usize {
        text.capacity().min(1)
    }
    let (text, numbers) = ("x".repeat(1000), vec![1_i64; 1000]);
    let reads = |times: i64| {
        let total = eff::eff! {
            let (text, numbers) = (($text : string), ($numbers : int array)) in
            let rec read n = if n = 0 then 0 else
                rust { text.as_bytes()[0] } + rust { first(&text) } + rust { numbers[9] } + read (n - 1)
            in read $times
        };
        assert_eq!(total, 122 * times);
    };
    reads(1);
    assert_eq!(allocations(|| reads(100)), allocations(|| reads(1)));
}
