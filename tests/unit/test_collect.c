// Collection: what goes, what stays, and what is listed as lost.
#include "analysis/domain/join/collect.h"
#include "tests/unit/bench.h"

enum {
    ROUNDS = 20000,
    NONE_LIVE = 0,
    FIRST_LIVE = 1
};

static void collect(Bench *bench, State *state, uint64_t live, Collection when) {
    collect_state(&bench->domain, state, &live, when);
    assert_null(invariant_broken(&bench->pool, state));
}

static uint32_t count_lost(const State *state) {
    uint32_t count = 0;
    for (const Lost *lost = state->lost; lost; lost = lost->next)
        count++;
    return count;
}

static const Sym *held_in(const State *state, SymId owner, NodeMember member) {
    const Cell *cell = cell_find(state, owner, CELL_DATA, member);
    assert_non_null(cell);
    return sym_at(state, cell->value.sym);
}

static void dead_symbols_go_with_their_cells(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    SymId borrowed = bench_object(bench, state, OWN_NOT_OWNED, 0);
    bench_store(state, borrowed, NEXT, value_of(bench_object(bench, state, OWN_KILLED, 0)));
    state->regs[0] = value_constant(7);
    state->regs[1] = value_of(borrowed);
    collect(bench, state, FIRST_LIVE, COLLECT_INSIDE);
    assert_int_equal(state->syms.count, SYM_FIRST);
    assert_int_equal(state->cells.count, 0);
    assert_true(value_equal(state->regs[0], value_constant(7)));
    assert_int_equal(state->regs[1].sym, SYM_UNKNOWN);
    assert_null(state->lost);
}

static void what_a_live_register_reaches_stays(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    bench_object(bench, state, OWN_NOT_OWNED, 0); // garbage, so that the others get new ids
    SymId head = bench_object(bench, state, OWN_OWNED, 0);
    SymId tail = bench_object(bench, state, OWN_OWNED, 1);
    bench_store(state, head, NEXT, value_of(tail));
    bench_store(state, tail, NEXT, value_of(head));
    SymId inside = sym_new(state, KIND_VALUE, SYM_POINTER);
    sym_at(state, inside)->op = OP_INSIDE;
    sym_at(state, inside)->a = value_of(head);
    sym_at(state, inside)->b = VALUE_UNKNOWN;
    state->regs[0] = value_of(inside);
    collect(bench, state, FIRST_LIVE, COLLECT_INSIDE);
    assert_int_equal(state->syms.count, SYM_FIRST + 3);
    head = value_object(state, state->regs[0]);
    assert_ptr_equal(sym_at(state, head)->born, &bench->births[0]);
    assert_ptr_equal(held_in(state, head, NEXT)->born, &bench->births[1]);
    assert_null(state->lost);
}

static void an_input_stays_if_something_is_known_of_it(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    bench_input(bench, state, bench->q);
    SymId p = bench_input(bench, state, bench->p);
    bench_store(state, p, DATA, value_of(bench_object(bench, state, OWN_OWNED, 0)));
    collect(bench, state, NONE_LIVE, COLLECT_AT_EXIT);
    assert_int_equal(sym_find(state, bench->q), 0);
    assert_true(sym_must_be_owned(held_in(state, sym_find(state, bench->p), DATA)));
    assert_null(state->lost);
}

static void only_what_may_be_owned_is_lost(void **fixture) {
    Bench *bench = *fixture;
    for (OwnershipStatus status = OWN_NOT_OWNED; status <= OWN_UNKNOWN; status++) {
        State *state = bench_state(bench);
        state->regs[1] = value_of(bench_object(bench, state, status, 1));
        collect(bench, state, FIRST_LIVE, COLLECT_INSIDE);
        assert_int_equal(state->syms.count, SYM_FIRST);
        assert_int_equal(count_lost(state),
                         status == OWN_OWNED || status == OWN_MAYBE_OWNED || status == OWN_UNKNOWN);
        if (state->lost) {
            assert_ptr_equal(state->lost->born, &bench->births[1]);
            assert_int_equal(state->lost->is_weak, status != OWN_OWNED);
        }
    }
}

static void a_failed_acquisition_is_not_lost(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    SymId id = bench_object(bench, state, OWN_OWNED, 0);
    sym_at(state, id)->range = range_of(0);
    collect(bench, state, NONE_LIVE, COLLECT_INSIDE);
    assert_null(state->lost);
}

static void a_cycle_is_lost_once_for_each_site(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    for (uint32_t i = 0; i < 3; i++)
        bench_store(state, bench_object(bench, state, OWN_OWNED, i % SITES), NEXT,
                    value_of(SYM_FIRST + (i + 1) % 3));
    collect(bench, state, NONE_LIVE, COLLECT_INSIDE);
    assert_int_equal(state->syms.count, SYM_FIRST);
    assert_int_equal(count_lost(state), SITES);
}

static void what_only_a_killed_object_holds_is_lost(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    SymId holder = bench_object(bench, state, OWN_KILLED, 0);
    bench_store(state, holder, DATA, value_of(bench_object(bench, state, OWN_OWNED, 1)));
    state->regs[0] = value_of(holder);
    collect(bench, state, FIRST_LIVE, COLLECT_INSIDE);
    assert_true(sym_is_killed(sym_at(state, state->regs[0].sym)));
    assert_int_equal(count_lost(state), 1);
    assert_ptr_equal(state->lost->born, &bench->births[1]);
    assert_false(state->lost->is_weak);
}

static void content_is_no_more_certainly_lost_than_its_holder(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    SymId holder = bench_object(bench, state, OWN_MAYBE_OWNED, 0);
    bench_store(state, holder, DATA, value_of(bench_object(bench, state, OWN_OWNED, 1)));
    collect(bench, state, NONE_LIVE, COLLECT_INSIDE);
    assert_int_equal(count_lost(state), 2);
    assert_true(state->lost->is_weak && state->lost->next->is_weak);
}

static void the_exact_pass_keeps_an_unread_variable_until_the_exit(void **fixture) {
    Bench *bench = *fixture;
    bench->domain.pass = PASS_EXACT;
    bench->function.variables = 2;
    State *state = bench_state(bench);
    state->regs[1] = value_of(bench_object(bench, state, OWN_OWNED, 0));
    collect(bench, state, FIRST_LIVE, COLLECT_INSIDE);
    assert_true(sym_must_be_owned(sym_at(state, state->regs[1].sym)));
    assert_null(state->lost);
    collect(bench, state, FIRST_LIVE, COLLECT_AT_EXIT);
    assert_int_equal(count_lost(state), 1);
}

static void each_round(void (*law)(Bench *bench, State *state, uint64_t live, Collection when)) {
    for (uint64_t seed = 1; seed <= ROUNDS; seed++) {
        Bench bench;
        bench_start_random(&bench, seed);
        State *state = bench_draw(&bench);
        uint64_t live = bench_pick(&bench, 1 << REGISTERS);
        law(&bench, state, live, bench_pick(&bench, 2) ? COLLECT_INSIDE : COLLECT_AT_EXIT);
        bench_finish(&bench);
    }
}

// A bit for each site from which the state owns something, or has lost it.
static uint32_t owed_sites(const State *state) {
    uint32_t sites = 0;
    EACH_SYM(id, state)
        if (sym_may_be_owned(sym_at(state, id)))
            sites |= 1U << sym_at(state, id)->born->place.instr;
    for (const Lost *lost = state->lost; lost; lost = lost->next)
        sites |= 1U << lost->born->place.instr;
    return sites;
}

// The coarse pass abstracts first, and what escapes there counts as released.
static void accounting(Bench *bench, State *state, uint64_t live, Collection when) {
    uint32_t before = owed_sites(state);
    collect(bench, state, live, when);
    uint64_t escaped = bench->domain.pass == PASS_COARSE ? bench->domain.released[0] : 0;
    assert_int_equal(owed_sites(state) & ~before, 0);
    assert_int_equal(before & ~(owed_sites(state) | escaped), 0);
}

static bool has_borrowed_objects(const State *state) {
    EACH_SYM(id, state)
        if (sym_at(state, id)->ownership.status == OWN_NOT_OWNED)
            return true;
    return false;
}

// A borrowed object that was kept only for its cells outlasts them by one collection, and the coarse pass
// abstracts by what the last collection found.
static void idempotence(Bench *bench, State *state, uint64_t live, Collection when) {
    collect(bench, state, live, when);
    State *again = bench_copy(bench, state);
    collect(bench, again, live, when);
    assert_ptr_equal(again->lost, state->lost);
    assert_int_equal(owed_sites(again), owed_sites(state));
    if (bench->domain.pass != PASS_COARSE && !has_borrowed_objects(state))
        assert_true(state_same(&bench->pool, state, again));
    for (uint32_t i = 0; i < OBJECTS; i++)
        collect(bench, again, live, when);
    State *settled = bench_copy(bench, again);
    collect(bench, again, live, when);
    assert_true(state_same(&bench->pool, settled, again));
}

static void nothing_owned_is_dropped_in_silence(void **unused) {
    (void)unused;
    each_round(accounting);
}

static void a_second_collection_changes_no_resource(void **unused) {
    (void)unused;
    each_round(idempotence);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        BENCH_TEST(dead_symbols_go_with_their_cells),
        BENCH_TEST(what_a_live_register_reaches_stays),
        BENCH_TEST(an_input_stays_if_something_is_known_of_it),
        BENCH_TEST(only_what_may_be_owned_is_lost),
        BENCH_TEST(a_failed_acquisition_is_not_lost),
        BENCH_TEST(a_cycle_is_lost_once_for_each_site),
        BENCH_TEST(what_only_a_killed_object_holds_is_lost),
        BENCH_TEST(content_is_no_more_certainly_lost_than_its_holder),
        BENCH_TEST(the_exact_pass_keeps_an_unread_variable_until_the_exit),
        cmocka_unit_test(nothing_owned_is_dropped_in_silence),
        cmocka_unit_test(a_second_collection_changes_no_resource),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
