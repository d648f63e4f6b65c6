use eff::eff;

eff! { mod left { pub type t = Failed | Late pub let value = 1 let hidden = 2 } }
eff! { mod right { pub type t = Failed | Lost pub let value = 2 } }
eff! { mod memory { let last = ref None pub let put x = last := Some x } }

fn clashes() {
    eff! { #use left #use right value };
    eff! { #use left #use right ignore Failed };
}

fn qualified() {
    eff! { #use left as l value };
    eff! { #use left as l l.valeu };
    eff! { #use left as l l.hidden };
    eff! { #use left as l ignore l.Lost };
    eff! { #use left as l left.value };
}

fn undecided() {
    eff! { #use memory put 1 };
}

fn attributes() {
    eff! { #[inline] let f x = x ;; f 1 };
    eff! { #[cfg(false)] let x = 1 ;; x };
}

mod one { eff::eff! { pub mod constant { pub let value = 1 } } }
mod two { eff::eff! { pub mod constant { pub let value = 2 } } }

fn modules_of_one_name() {
    eff! { #use one::constant #use two::constant value };
}

fn raw_keywords() {
    eff! { let count = r#ref 0 in !count };
    eff! { let r = ref 0 in r#ref !r };
    eff! { let rec r#loop n = n ;; 1 };
    eff! { type items = effect operation yield : int -> unit end instance out : items ;; out.r#yield 1 };
    // These are operations of `r`.
    eff! { type items = effect operation yield : int -> unit end instance r : items ;; r#yield 1 };
    eff! { let r = ref 0 in r#lookpu () };
}

fn main() {}
