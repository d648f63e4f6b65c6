// A violation of each typing rule's skeleton. Those of regions and dirt are escapes.

use eff::eff;

fn main() {
    eff! {
        type coin = effect operation toss : unit -> bool end
        instance penny : coin

        let var = nowhere
        let successor = succ true
        let fun_ = (fun (n : nat) -> n : nat -> bool)
        let inst = (penny : int ref)
        let hand_value = (handler val (x : nat) -> x : nat => bool)
        let hand_instance = handler std.toss () k -> k true
        let hand_parameter = handler penny.toss 0 k -> k true
        let hand_continuation = handler penny.toss () k -> k "heads"
        let hand_answer = handler val x -> 1 | penny.toss () k -> true
        let if_test = if 0 then 1 else 2
        let if_branches = if true then 1 else ()
        let match_subject = match true with 0 -> 1 | succ n -> 2
        let match_branches = match 1 with 0 -> 1 | succ n -> false
        let absurdity = absurd ()
        let app_function = true ()
        let app_argument = not 1
        let value = (val 1 : bool ! {})
        let op_parameter = penny.toss 1
        let op_result = (penny.toss () : nat)
        let let_ = let x = val true in succ x
        let rec let_rec (n : nat) : bool = let_rec true
        let with_handler = with not handle true
        let with_computation = with (handler val true -> 1 | val false -> 0) handle ()
    };
}
