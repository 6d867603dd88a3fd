// Summary export: the contract that given exit states come to.
#include "analysis/contracts/print/contract_print.h"
#include "analysis/domain/memory/escape.h"
#include "analysis/summaries/export.h"
#include "analysis/summaries/outcomes.h"
#include "tests/unit/bench.h"

// Takes all the bench's states as the function's exits, each with its result in register 0.
static const Contract *summarise(Bench *bench) {
    Outcomes outcomes = {.domain = &bench->domain};
    for (uint32_t i = 0; i < bench->states.count; i++) {
        State *state = state_clone(&bench->pool, bench->states.at[i]);
        collect_state(&bench->domain, state, &(uint64_t){1}, COLLECT_AT_EXIT);
        outcomes_add(&outcomes, state);
    }
    outcomes_reduce(&outcomes);
    const Contract *summary = export_summary(&bench->domain, &outcomes.states, &bench->arena);
    state_drop_all(&bench->pool, &outcomes.states);
    return summary;
}

static void assert_summary(Bench *bench, const char *expected) {
    Buffer text = {0};
    contract_print(&text, summarise(bench), PRINT_PLAIN);
    assert_string_equal(buffer_text(&text), expected);
    buffer_free(&text);
}

static State *exit_with_p(Bench *bench, OwnershipStatus status) {
    State *state = bench_state(bench);
    bench_set_status(bench, state, bench_input(bench, state, bench->p), status);
    return state;
}

static State *exit_with_new(Bench *bench, OwnershipStatus status) {
    State *state = bench_state(bench);
    state->regs[0] = value_of(bench_object(bench, state, status, SITES - 1));
    sym_at(state, state->regs[0].sym)->range = range_between(0, INT32_MAX);
    return state;
}

static void return_an_int(Bench *bench) {
    bench->domain.result_type = TYPE_INT;
    bench->domain.returns_pointer = false;
}

static void a_killed_parameter_gives_kill(void **fixture) {
    exit_with_p(*fixture, OWN_KILLED);
    assert_summary(*fixture, "KILL(p)");
}

static void a_killed_member_gives_kill(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    bench_set_status(bench, state, bench_input(bench, state, bench_member(bench, bench->q, DATA)),
                     OWN_KILLED);
    assert_summary(bench, "KILL(q->data)");
}

static void an_owned_result_gives_fresh_with_its_site_as_the_witness(void **fixture) {
    Bench *bench = *fixture;
    exit_with_new(bench, OWN_OWNED);
    assert_summary(bench, "FRESH(return)");
    assert_int_equal(summarise(bench)->clauses[0].witness.instr, SITES);
}

static void a_new_object_in_two_places_is_fresh_once(void **fixture) {
    Bench *bench = *fixture;
    State *state = exit_with_new(bench, OWN_OWNED);
    bench_store(state, bench_input(bench, state, bench->p), NEXT, state->regs[0]);
    assert_summary(bench, "FRESH(return) SAME(p->next, return)");
}

static void a_returned_parameter_gives_same(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    state->regs[0] = value_of(bench_input(bench, state, bench->q));
    assert_summary(bench, "SAME(return, q)");
}

static void a_parameter_that_escapes_gives_keeps(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    escape_value(&bench->domain, state, value_of(bench_input(bench, state, bench->p)));
    assert_summary(bench, "KEEPS(p)");
}

static void a_result_that_has_escaped_is_not_fresh(void **fixture) {
    Bench *bench = *fixture;
    State *state = exit_with_new(bench, OWN_OWNED);
    escape_value(&bench->domain, state, state->regs[0]);
    assert_summary(bench, "SETS(return, 0..)");
}

static void an_inexact_kill_gives_maybe(void **fixture) {
    exit_with_p(*fixture, OWN_MAYBE_KILLED);
    assert_summary(*fixture, "MAYBE(KILL(p))");
}

static void a_weakly_owned_result_gives_maybe(void **fixture) {
    exit_with_new(*fixture, OWN_MAYBE_OWNED);
    assert_summary(*fixture, "MAYBE(FRESH(return))");
}

static void a_coarse_pass_gives_inexact(void **fixture) {
    Bench *bench = *fixture;
    exit_with_p(bench, OWN_KILLED);
    assert_int_equal(summarise(bench)->flags, CONTRACT_INFERRED);
    bench->domain.precision.is_coarse = true;
    assert_int_equal(summarise(bench)->flags, CONTRACT_INFERRED | CONTRACT_INEXACT);
}

static void no_exit_gives_noreturn(void **fixture) {
    assert_int_equal(summarise(*fixture)->flags, CONTRACT_INFERRED | CONTRACT_NORETURN);
}

static void exits_with_different_results_stay_apart(void **fixture) {
    return_an_int(*fixture);
    exit_with_p(*fixture, OWN_KILLED)->regs[0] = value_constant(0);
    exit_with_p(*fixture, OWN_NOT_OWNED)->regs[0] = value_constant(-1);
    assert_summary(*fixture, "WHEN(return == 0, KILL(p))");
    assert_int_equal(summarise(*fixture)->group_count, 1 + 2);
}

static void exits_that_do_the_same_become_one(void **fixture) {
    return_an_int(*fixture);
    exit_with_p(*fixture, OWN_KILLED)->regs[0] = value_constant(0);
    exit_with_p(*fixture, OWN_KILLED)->regs[0] = value_constant(0);
    assert_summary(*fixture, "SETS(return, 0) KILL(p)");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        BENCH_TEST(a_killed_parameter_gives_kill),
        BENCH_TEST(a_killed_member_gives_kill),
        BENCH_TEST(an_owned_result_gives_fresh_with_its_site_as_the_witness),
        BENCH_TEST(a_new_object_in_two_places_is_fresh_once),
        BENCH_TEST(a_returned_parameter_gives_same),
        BENCH_TEST(a_parameter_that_escapes_gives_keeps),
        BENCH_TEST(a_result_that_has_escaped_is_not_fresh),
        BENCH_TEST(an_inexact_kill_gives_maybe),
        BENCH_TEST(a_weakly_owned_result_gives_maybe),
        BENCH_TEST(a_coarse_pass_gives_inexact),
        BENCH_TEST(no_exit_gives_noreturn),
        BENCH_TEST(exits_with_different_results_stay_apart),
        BENCH_TEST(exits_that_do_the_same_become_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
