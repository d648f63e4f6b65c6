//! The laws of state as the `#[test]`s of a module, which run compiled code.

eff::eff! {
    mod state {
        #use "tests/laws/state.eff"
    }
}
