//! Whole programs without annotations, through the macro.

#[macro_use]
mod support;

programs!(programs "tests/programs" {
    backtracking "tests/programs/backtracking.eff"
    choice "tests/programs/choice.eff"
    exceptions "tests/programs/exceptions.eff"
    lazy_values "tests/programs/lazy_values.eff"
    probability "tests/programs/probability.eff"
    redirection "tests/programs/redirection.eff"
    selection "tests/programs/selection.eff"
    shift_reset "tests/programs/shift_reset.eff"
    state "tests/programs/state.eff"
    threads "tests/programs/threads.eff"
    transactions "tests/programs/transactions.eff"
});
