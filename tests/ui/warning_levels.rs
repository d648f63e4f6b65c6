// Rust's `deny` leaves a likely slip a warning. The call itself can allow or deny each kind.
#![deny(warnings, deprecated)]

use eff::eff;

eff! {
    #[deny(missing_case)]
    pub mod strict {
        pub let first (xs : int list) = match xs with x :: _ -> x
    }
}

eff! {
    pub mod lenient {
        #![allow(missing_case, unused_variable)]
        pub let first (xs : int list) = match xs with x :: rest -> x
    }
}

eff! { pub mod other { pub let first (_ : int list) = 0 } }

fn main() {
    eff! { let spare = 1 in () };
    eff! { #use lenient #use other first [1] };
    eff! {
        #![cfg_attr(all(), deny(dropped_function))]
        let refund account amount = print (account, amount);;
        refund 1; ()
    };
    eff! { #![allow(unused_variables)] () };
}
