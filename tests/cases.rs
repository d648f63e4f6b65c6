//! The cases that compile, through the macro, in a debug build on a 2 MiB stack.

#[macro_use]
mod support;

programs!(paper "tests/cases/paper" {
    circular_signature "tests/cases/paper/circular_signature.eff"
    constant_reference "tests/cases/paper/constant_reference.eff"
    naturals_and_absurd "tests/cases/paper/naturals_and_absurd.eff"
    no_poisoning "tests/cases/paper/no_poisoning.eff"
    swap "tests/cases/paper/swap.eff"
    wide_region "tests/cases/paper/wide_region.eff"
});

programs!(run "tests/cases/run" {
    builtin_exceptions "tests/cases/run/builtin_exceptions.eff"
    clause_reaches_outer_handler "tests/cases/run/clause_reaches_outer_handler.eff"
    data_and_patterns "tests/cases/run/data_and_patterns.eff"
    delimited_control "tests/cases/run/delimited_control.eff"
    effects_in_loop_headers "tests/cases/run/effects_in_loop_headers.eff"
    first_matching_case "tests/cases/run/first_matching_case.eff"
    fresh_instance_per_call "tests/cases/run/fresh_instance_per_call.eff"
    green_threads "tests/cases/run/green_threads.eff"
    handler_inside_clause "tests/cases/run/handler_inside_clause.eff"
    handlers_as_values "tests/cases/run/handlers_as_values.eff"
    intercepted_resource "tests/cases/run/intercepted_resource.eff"
    modern_syntax "tests/cases/run/modern_syntax.eff"
    order_of_evaluation "tests/cases/run/order_of_evaluation.eff"
    own_resource "tests/cases/run/own_resource.eff"
    resource_is_shared "tests/cases/run/resource_is_shared.eff"
    resumed_under_another_handler "tests/cases/run/resumed_under_another_handler.eff"
    state_and_choice "tests/cases/run/state_and_choice.eff"
    state_function_kept "tests/cases/run/state_function_kept.eff"
    two_choices "tests/cases/run/two_choices.eff"
});

programs!(safe "tests/cases/safe" {
    generator_in_itself "tests/cases/safe/generator_in_itself.eff"
    named_partial_application "tests/cases/safe/named_partial_application.eff"
    parser_many "tests/cases/safe/parser_many.eff"
    pipeline_by_fold "tests/cases/safe/pipeline_by_fold.eff"
    retry "tests/cases/safe/retry.eff"
    walk_with_skip "tests/cases/safe/walk_with_skip.eff"
});

programs!(data "tests/cases/data" {
    collections "tests/cases/data/collections.eff"
    patterns_and_text "tests/cases/data/patterns_and_text.eff"
    todays_builtin_effects "tests/cases/data/todays_builtin_effects.eff"
});

programs!(deep "tests/cases/deep" {
    long_continuation "tests/cases/deep/long_continuation.eff"
    long_list "tests/cases/deep/long_list.eff"
    many_handlers "tests/cases/deep/many_handlers.eff"
    nested_collections "tests/cases/deep/nested_collections.eff"
    tail_calls "tests/cases/deep/tail_calls.eff"
});

programs!(prelude "tests/prelude" {
    arrays "tests/prelude/arrays.eff"
    bits "tests/prelude/bits.eff"
    lists "tests/prelude/lists.eff"
    maps "tests/prelude/maps.eff"
    numbers "tests/prelude/numbers.eff"
    strings "tests/prelude/strings.eff"
    text "tests/prelude/text.eff"
});
