// The validator accepts a good state, and names what is wrong with each kind of broken one.
#include "analysis/domain/state/invariant.h"
#include "tests/unit/bench.h"

// The symbols of a good state.
enum {
    OWNED = SYM_FIRST,
    KILLED,
    INSIDE,
    ABSENT
};

// Its cells are OWNED's NEXT, DATA and zeroed bytes, and KILLED's NEXT.
static State *good_state(Bench *bench) {
    State *state = bench_state(bench);
    bench_object(bench, state, OWN_OWNED, 0);
    bench_object(bench, state, OWN_KILLED, 1);
    sym_new(state, KIND_VALUE, SYM_POINTER);
    sym_at(state, INSIDE)->op = OP_INSIDE;
    sym_at(state, INSIDE)->a = value_of(OWNED);
    bench_store(state, OWNED, NEXT, value_of(KILLED));
    bench_store(state, OWNED, DATA, value_of(INSIDE));
    cell_put(state, OWNED, CELL_ZERO, COUNT, value_constant(FLAG));
    bench_store(state, KILLED, NEXT, VALUE_UNKNOWN);
    state->regs[0] = value_of(INSIDE);
    return state;
}

// Makes one change to a good 'state'.
#define ASSERT_BREAKS(change, rule)                                                                          \
    do {                                                                                                     \
        Bench *bench = *fixture;                                                                             \
        State *state = good_state(bench);                                                                    \
        change;                                                                                              \
        const char *broken = invariant_broken(&bench->pool, state);                                          \
        assert_string_equal(broken ? broken : "nothing", rule);                                              \
    } while (0)

static void good_states_are_accepted(void **fixture) {
    Bench *bench = *fixture;
    assert_null(invariant_broken(&bench->pool, bench_state(bench)));
    assert_null(invariant_broken(&bench->pool, good_state(bench)));
}

static void an_absent_symbol_is_named(void **fixture) {
    ASSERT_BREAKS(state->regs[REGISTERS - 1].sym = ABSENT, "a register names a symbol that the state lacks");
    ASSERT_BREAKS(sym_at(state, INSIDE)->a.sym = ABSENT, "an expression names a symbol that the state lacks");
    ASSERT_BREAKS(sym_at(state, INSIDE)->b.sym = ABSENT, "an expression names a symbol that the state lacks");
    ASSERT_BREAKS(state->cells.at[3].owner = ABSENT, "a cell names a symbol that the state lacks");
    ASSERT_BREAKS(state->cells.at[0].value.sym = ABSENT, "a cell names a symbol that the state lacks");
}

static void cells_out_of_order_are_named(void **fixture) {
    ASSERT_BREAKS(state->cells.at[0].owner = INSIDE, "the cells are out of order");
    ASSERT_BREAKS(state->cells.at[0].kind = CELL_HELD, "the cells are out of order");
    ASSERT_BREAKS(state->cells.at[0].offset = COUNT, "the cells are out of order");
    ASSERT_BREAKS(state->cells.at[0].offset = DATA, "the cells are out of order");
}

static void a_range_without_an_end_is_named(void **fixture) {
    ASSERT_BREAKS(state->cells.at[2].value = VALUE_UNKNOWN, "a range of bytes does not end at a constant");
}

static void a_symbol_without_a_value_is_named(void **fixture) {
    ASSERT_BREAKS(sym_at(state, OWNED)->range = range_between(1, 0), "a symbol has no value");
}

static void a_claim_without_its_event_is_named(void **fixture) {
    ASSERT_BREAKS(sym_at(state, KILLED)->died = NULL, "a killed symbol does not say where");
    ASSERT_BREAKS(sym_at(state, OWNED)->born = NULL, "an owned symbol does not say where it was acquired");
}

static void a_cycle_of_interior_pointers_is_named(void **fixture) {
    ASSERT_BREAKS(sym_at(state, INSIDE)->a.sym = INSIDE, "an interior pointer points into itself");
    ASSERT_BREAKS(*sym_at(state, OWNED) = ((Sym){.op = OP_INSIDE, .a = {INSIDE, 0}}),
                  "an interior pointer points into itself");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        BENCH_TEST(good_states_are_accepted),
        BENCH_TEST(an_absent_symbol_is_named),
        BENCH_TEST(cells_out_of_order_are_named),
        BENCH_TEST(a_range_without_an_end_is_named),
        BENCH_TEST(a_symbol_without_a_value_is_named),
        BENCH_TEST(a_claim_without_its_event_is_named),
        BENCH_TEST(a_cycle_of_interior_pointers_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
