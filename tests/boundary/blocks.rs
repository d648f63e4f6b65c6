//! `rust { }` blocks and types.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::PathBuf;

use eff::eff;

#[test]
fn several_blocks_mutate_one_local() {
    let mut log = Vec::new();
    let total = eff! {
        effect Flip : bool ;;
        handle
            let x = if perform Flip then 1 else 2 in
            rust { log.push(format!("chose {x}")) };
            let name = "x" ^ to_string x in
            rust { log.push(name) };
            x * rust { log.len() as i64 }
        with effect Flip k -> k true + k false
    };
    assert_eq!(total, 2 + 8);
    assert_eq!(log, ["chose 1", "x1", "chose 2", "x2"]);
}

#[test]
fn blocks_see_and_make_data() {
    let data = [1, 2, 3];
    let result = eff! {
        type shape = Circle of float | Square of int
        let (numbers, name) = ([1; 2], Some " padded ") ;;
        ((rust { numbers.iter().map(|n| n * 2).collect() } : int list),
         (rust { name.as_ref().unwrap().trim() } : string),
         (rust { &data[1..] } : int list),
         match rust { Shape::Circle(1.5) } with Circle r -> r | Square _ -> 0.0)
    };
    assert_eq!(result, (vec![2, 4], "padded".into(), vec![2, 3], 1.5));
}

#[test]
fn return_and_the_question_mark_leave_only_the_block() {
    let parsed = eff! {
        let parse (text : string) : int option = rust {
            if text.is_empty() { return Some(0); }
            Some(text.parse::<i64>().ok()? + 1)
        } ;;
        map parse ["1"; ""; "x"]
    };
    assert_eq!(parsed, [Some(2), Some(0), None]);
}

#[test]
fn a_rust_type_passes_unopened() {
    let root = PathBuf::from("a");
    let paths = eff! {
        type path = rust { PathBuf }
        let join (parent : path) (name : string) : path = rust { parent.join(name) } ;;
        [$root; join $root "b"; $root]
    };
    assert_eq!(paths, ["a", "a/b", "a"].map(PathBuf::from));
}

#[test]
fn it_need_not_be_clone() {
    struct Token(i64);
    let (sum, last) = eff! {
        type token = rust { Token }
        let tokens = map (fun (n : int) -> (rust { Token(n) } : token)) [1; 2; 3] ;;
        ((rust { tokens.iter().map(|token| token.0).sum() } : int), hd (reverse tokens))
    };
    assert_eq!((sum, last.0), (6, 3));
    let token = Token(0);
    #[expect(deprecated, reason = "it is the warning of this panic")]
    let message = crate::panic_message(|| eff! { ($token, $token) });
    assert!(
        message.ends_with("Token` that it still holds, as that type is not `Clone`"),
        "{message}"
    );
}

#[test]
fn rustc_infers_the_type_between_two_blocks() {
    let found = eff! {
        let find table (key : int) : string option = rust { table.get(&key).cloned() }
        let table = rust { BTreeMap::from([(1_i64, String::from("one"))]) }
        let small = rust { 7_u8 } ;;
        (find table 1, find table 2, rust { u16::from(small) })
    };
    assert_eq!(found, (Some("one".into()), None, 7));
}

#[test]
fn a_polymorphic_function_has_a_copy_of_its_block_for_each_type() {
    let shown = eff! {
        let show x : string = rust { format!("{x:?}") } ;;
        [show 1; show ["a"]; show ((true, None) : bool * nat option)]
    };
    assert_eq!(shown, ["1", "[\"a\"]", "(true, None)"]);
}

#[test]
fn generic_functions_methods_and_closures_can_hold_a_call() {
    struct Labeller<T>(Vec<T>);
    impl<T: Display> Labeller<T> {
        fn labels(&self) -> Vec<(&T, String)> {
            let labelled = |index: i64| {
                eff! {
                    type item = rust { &T }
                    type entry = { item : item; label : string }
                    let index = $index + 0
                    let item = (rust { &self.0[index as usize] } : item) ;;
                    { item = item; label = rust { format!("#{item}") } }
                }
            };
            (0..2).map(labelled).map(|entry| (entry.item, entry.label)).collect()
        }
    }
    assert_eq!(Labeller(vec!['a', 'b']).labels(), [(&'a', "#a".into()), (&'b', "#b".into())]);
}

#[tokio::test]
async fn an_async_function_that_holds_a_call_is_send() {
    let task = tokio::spawn(async {
        let mut sum = 0;
        let items = eff! { for i = 1 to 3 do rust { sum += i } done; ["done"] };
        tokio::task::yield_now().await;
        (sum, items)
    });
    assert_eq!(task.await.unwrap(), (6, vec!["done".into()]));
}

#[test]
fn a_block_can_run_another_program() {
    fn factorial(n: i64) -> i64 {
        eff! { if $n = 0 then 1 else $n * rust { factorial(n - 1) } }
    }
    let nested = eff! {
        effect Ask : int ;;
        handle
            let x = perform Ask in
            x + rust { eff! { effect Ask : int ;; handle $x * perform Ask with effect Ask k -> k 100 } }
        with effect Ask k -> k 1 + k 2
    };
    assert_eq!((factorial(5), nested), (120, 303));
}
