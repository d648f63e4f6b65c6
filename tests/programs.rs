//! Whole programs without annotations, and the shapes of handler that the optimiser knows.

#[macro_use]
mod support;

programs!(programs "tests/programs" {
    backtracking "tests/programs/backtracking.eff"
    choice "tests/programs/choice.eff"
    clean_up "tests/programs/clean_up.eff"
    exceptions "tests/programs/exceptions.eff"
    lazy_values "tests/programs/lazy_values.eff"
    probability "tests/programs/probability.eff"
    redirection "tests/programs/redirection.eff"
    selection "tests/programs/selection.eff"
    shift_reset "tests/programs/shift_reset.eff"
    state "tests/programs/state.eff"
    tasks "tests/programs/tasks.eff"
    threads "tests/programs/threads.eff"
    transactions "tests/programs/transactions.eff"
});

programs!(shapes "tests/shapes" {
    chain_of_types "tests/shapes/chain_of_types.eff"
    computed_states "tests/shapes/computed_states.eff"
    exits_in_recursion "tests/shapes/exits_in_recursion.eff"
    exits_on_local_instances "tests/shapes/exits_on_local_instances.eff"
    fused_lists "tests/shapes/fused_lists.eff"
    handed_over "tests/shapes/handed_over.eff"
    late_overflow "tests/shapes/late_overflow.eff"
    local_state "tests/shapes/local_state.eff"
    many_literals "tests/shapes/many_literals.eff"
    nested_scopes "tests/shapes/nested_scopes.eff"
    pipeline "tests/shapes/pipeline.eff"
    recursive_choice "tests/shapes/recursive_choice.eff"
    retry_loop "tests/shapes/retry_loop.eff"
    state_after_a_test "tests/shapes/state_after_a_test.eff"
    state_around_exits "tests/shapes/state_around_exits.eff"
    state_around_layers "tests/shapes/state_around_layers.eff"
    state_around_threads "tests/shapes/state_around_threads.eff"
    state_under_choice "tests/shapes/state_under_choice.eff"
    stored_thunks "tests/shapes/stored_thunks.eff"
    zipped_generators "tests/shapes/zipped_generators.eff"
});

programs!(forms "tests/forms" {
    alternatives "tests/forms/alternatives.eff"
    guards "tests/forms/guards.eff"
    records "tests/forms/records.eff"
});
