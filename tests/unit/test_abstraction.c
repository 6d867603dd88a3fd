// Abstraction only forgets, and what callers would miss goes into the mod/ref set.
#include "analysis/domain/join/abstraction.h"
#include "tests/unit/bench.h"

enum {
    ROUNDS = 5000,
    GLOBALS = 4
};

static bool has_entry(const Bench *bench, ClauseKind kind, uint16_t flags, AccessPathId access_path) {
    const ModRef *modref = &bench->domain.modref;
    for (const ModRefEntry *entry = modref->entries.at; entry != VEC_END(modref->entries); entry++)
        if (entry->kind == kind && entry->flags == flags && entry->access_path == access_path)
            return true;
    return false;
}

static bool is_listed(const State *state, SymId owner, NodeMember member) {
    const Cell *cell = cell_find(state, owner, CELL_DATA, member);
    return cell && cell->value.sym != SYM_UNKNOWN;
}

static SymId add_global(Bench *bench, State *state, uint32_t number) {
    return bench_input(bench, state,
                       domain_global(&bench->domain, atom_of(arena_format(&bench->arena, "g%u", number))));
}

static void numbers_in_shared_memory_are_dropped(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    SymId p = bench_input(bench, state, bench->p);
    SymId own = bench_object(bench, state, OWN_OWNED, 0);
    bench_store(state, p, COUNT, value_constant(5));
    bench_store(state, p, DATA, value_of(own));
    bench_store(state, own, COUNT, value_constant(5));
    abstraction_drop_facts(&bench->domain, state);
    assert_false(is_listed(state, p, COUNT));
    assert_non_null(cell_find(state, p, CELL_HAVOC_NUMBERS, INT32_MIN));
    assert_true(has_entry(bench, CLAUSE_CHANGES, CLAUSE_WHOLE | CLAUSE_NUMBERS, bench->p));
    assert_true(is_listed(state, p, DATA) && is_listed(state, own, COUNT));
    assert_true(bench->domain.precision.is_abstracted);
}

static void a_test_of_a_member_is_dropped_and_is_no_change(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    SymId p = bench_input(bench, state, bench->p);
    SymId count = bench_input(bench, state, bench_member(bench, bench->p, COUNT));
    sym_at(state, p)->range = sym_at(state, count)->range = range_between(10, 20);
    abstraction_drop_facts(&bench->domain, state);
    assert_true(range_is_any(&sym_at(state, count)->range));
    assert_int_equal(sym_at(state, p)->range.low, 10);
    assert_int_equal(bench->domain.modref.entries.count, 0);
}

static void the_first_globals_give_way_past_the_limit(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    SymId own = bench_object(bench, state, OWN_OWNED, 0);
    SymId globals[GLOBALS];
    for (uint32_t i = 0; i < GLOBALS; i++) {
        globals[i] = add_global(bench, state, i);
        bench_store(state, globals[i], NEXT, i ? value_constant(0) : value_of(own));
    }
    abstraction_limit_globals(&bench->domain, state, GLOBALS);
    assert_int_equal(state->cells.count, GLOBALS);
    assert_int_equal(bench->domain.modref.flags, 0);
    abstraction_limit_globals(&bench->domain, state, GLOBALS - 1);
    assert_false(is_listed(state, globals[0], NEXT));
    assert_true(is_listed(state, globals[GLOBALS - 1], NEXT));
    assert_false(sym_may_be_owned(sym_at(state, own)));
    assert_int_equal(bench->domain.precision.doubts, 1);
    assert_int_equal(state->havocked, HAVOC_NUMBERS | HAVOC_EXTERN | HAVOC_STATIC);
    assert_int_equal(bench->domain.modref.flags, CONTRACT_CHANGES_GLOBALS);
}

static void a_counter_is_dropped_unless_it_is_a_handle(void **fixture) {
    Bench *bench = *fixture;
    uint64_t counters = 1 | 2;
    bench->cfg.counters = &counters;
    State *state = bench_state(bench);
    SymId handle = bench_object(bench, state, OWN_OWNED, 0);
    sym_at(state, handle)->flags &= ~SYM_POINTER;
    state->regs[0] = state->regs[2] = value_constant(3);
    state->regs[1] = value_of(handle);
    abstraction_drop_counters(&bench->domain, state);
    assert_int_equal(state->regs[0].sym, SYM_UNKNOWN);
    assert_int_equal(state->regs[1].sym, handle);
    assert_true(value_equal(state->regs[2], value_constant(3)));
}

static void a_far_kill_becomes_one_that_may_happen(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    AccessPathId next = bench_member(bench, bench->p, NEXT);
    SymId near = bench_input(bench, state, bench_member(bench, bench->q, DATA));
    SymId far = bench_input(bench, state, bench_member(bench, next, DATA));
    bench_set_status(bench, state, near, OWN_KILLED);
    bench_set_status(bench, state, far, OWN_KILLED);
    abstraction_limit_resources(&bench->domain, state, 2);
    assert_true(sym_is_killed(sym_at(state, near)));
    assert_false(sym_may_be_killed(sym_at(state, far)));
    assert_int_equal(bench->domain.modref.entries.count, 1);
    assert_true(
        has_entry(bench, CLAUSE_KILL, CLAUSE_MAYBE, access_path_deep(&bench->domain.access_paths, next)));
}

static void a_resource_that_is_stored_far_away_escapes(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    SymId p = bench_input(bench, state, bench->p);
    SymId next = bench_input(bench, state, bench_member(bench, bench->p, NEXT));
    SymId near = bench_object(bench, state, OWN_OWNED, 0);
    SymId far = bench_object(bench, state, OWN_OWNED, 1);
    bench_store(state, p, DATA, value_of(near));
    bench_store(state, next, DATA, value_of(far));
    abstraction_limit_resources(&bench->domain, state, 2);
    assert_true(is_listed(state, p, DATA) && sym_must_be_owned(sym_at(state, near)));
    assert_false(is_listed(state, next, DATA) || sym_may_be_owned(sym_at(state, far)));
    assert_true(cell_find(state, next, CELL_DATA, DATA)->flags & CELL_WRITTEN);
}

static void a_new_list_is_folded_into_its_first_node(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    SymId first = bench_object(bench, state, OWN_OWNED, 0);
    SymId second = bench_object(bench, state, OWN_OWNED, 0);
    SymId data = bench_object(bench, state, OWN_OWNED, 1);
    bench_store(state, first, NEXT, value_of(second));
    bench_store(state, first, DATA, value_of(data));
    bench_store(state, second, NEXT, value_of(first));
    state->regs[0] = value_of(first);
    abstraction_fold_recursion(&bench->domain, state);
    assert_false(is_listed(state, first, NEXT) || sym_may_be_owned(sym_at(state, second)));
    assert_true(sym_must_be_owned(sym_at(state, first)));
    assert_true(is_listed(state, first, DATA));
}

static void a_dead_member_is_forgotten_with_its_flags(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    SymId p = bench_input(bench, state, bench->p);
    bench_store(state, p, NEXT, value_of(bench_object(bench, state, OWN_KILLED, 0)));
    bench_store(state, p, FLAG, value_constant(0));
    bench_set_status(bench, state, bench_input(bench, state, bench_member(bench, bench->p, DATA)),
                     OWN_KILLED);
    abstraction_drop_dead_members(&bench->domain, state);
    assert_true(is_listed(state, p, NEXT));
    assert_null(cell_find(state, p, CELL_DATA, DATA));
    abstraction_drop_facts(&bench->domain, state);
    abstraction_drop_dead_members(&bench->domain, state);
    assert_false(is_listed(state, p, NEXT) || is_listed(state, p, DATA));
    assert_non_null(cell_find(state, p, CELL_DATA, DATA));
}

static void numbers_give_way_before_pointers(void **fixture) {
    Bench *bench = *fixture;
    State *state = bench_state(bench);
    SymId p = bench_input(bench, state, bench->p);
    SymId q = bench_input(bench, state, bench->q);
    bench_store(state, p, NEXT, value_of(q));
    bench_store(state, p, COUNT, value_constant(5));
    abstraction_limit_stores(&bench->domain, state, 2);
    assert_int_equal(bench->domain.modref.entries.count, 0);
    abstraction_limit_stores(&bench->domain, state, 1);
    assert_true(is_listed(state, p, NEXT) && !is_listed(state, p, COUNT));
    assert_true(has_entry(bench, CLAUSE_CHANGES, CLAUSE_WHOLE | CLAUSE_NUMBERS, bench->p));
    abstraction_limit_stores(&bench->domain, state, 0);
    assert_false(is_listed(state, p, NEXT));
    assert_true(has_entry(bench, CLAUSE_CHANGES, CLAUSE_WHOLE, bench->p));
    assert_true(sym_at(state, q)->ownership.is_kept);
}

// A random heap, with stores to a parameter, to what that points to, and to globals.
static State *draw_with_inputs(Bench *bench) {
    State *state = bench_draw(bench);
    SymId owners[] = {bench_input(bench, state, bench->p),
                      bench_input(bench, state, bench_member(bench, bench->p, NEXT)),
                      add_global(bench, state, 0), add_global(bench, state, 1)};
    for (size_t i = 0; i < COUNT_OF(owners); i++) {
        if (bench_pick(bench, 2))
            bench_store(state, owners[i], DATA, bench_pick_pointer(bench));
        if (bench_pick(bench, 2))
            bench_store(state, owners[i], COUNT, value_constant(5));
    }
    if (bench_pick(bench, 2))
        bench_set_status(bench, state, bench_input(bench, state, bench_member(bench, bench->q, DATA)),
                         OWN_KILLED);
    return state;
}

static void abstract_somehow(Bench *bench, State *state) {
    static void (*const plain[])(Domain *, State *) = {abstraction_drop_facts, abstraction_drop_counters,
                                                       abstraction_fold_recursion,
                                                       abstraction_drop_dead_members};
    uint32_t limit = bench_pick(bench, 3);
    uint32_t which = bench_pick(bench, COUNT_OF(plain) + 3);
    if (which < COUNT_OF(plain))
        plain[which](&bench->domain, state);
    else if (which == COUNT_OF(plain))
        abstraction_limit_globals(&bench->domain, state, limit);
    else if (which == COUNT_OF(plain) + 1)
        abstraction_limit_stores(&bench->domain, state, limit);
    else
        abstraction_limit_resources(&bench->domain, state, (uint8_t)limit);
}

static void assert_only_forgets(const State *before, const State *after) {
    assert_int_equal(after->syms.count, before->syms.count);
    EACH_SYM(id, after) {
        const Sym *old = sym_at(before, id), *sym = sym_at(after, id);
        assert_true(range_within(&old->range, &sym->range));
        assert_true(sym_must_be_owned(old) || !sym_must_be_owned(sym));
        assert_true(sym_is_killed(old) || !sym_is_killed(sym));
    }
    for (uint32_t reg = 0; reg < REGISTERS; reg++)
        assert_true(after->regs[reg].sym == SYM_UNKNOWN || value_equal(after->regs[reg], before->regs[reg]));
    for (const Cell *cell = after->cells.at; cell != VEC_END(after->cells); cell++) {
        const Cell *old = cell_find(before, cell->owner, cell->kind, cell->offset);
        assert_true(cell->kind == CELL_HAVOC || cell->kind == CELL_HAVOC_NUMBERS ||
                    cell->value.sym == SYM_UNKNOWN || (old && value_equal(old->value, cell->value)));
    }
}

static void assert_says_so(const Bench *bench, const State *before, const State *after) {
    for (const Cell *old = before->cells.at; old != VEC_END(before->cells); old++) {
        AccessPathId owner = sym_at(before, old->owner)->access_path;
        if (!owner || old->kind != CELL_DATA || cell_find(after, old->owner, CELL_DATA, old->offset))
            continue;
        if (domain_path(&bench->domain, owner)->kind == PATH_GLOBAL)
            assert_true(bench->domain.modref.flags & (CONTRACT_CHANGES_GLOBALS | CONTRACT_OPAQUE));
        else
            assert_true(has_entry(bench, CLAUSE_CHANGES, CLAUSE_WHOLE, owner) ||
                        (!(old->flags & CELL_POINTER) &&
                         has_entry(bench, CLAUSE_CHANGES, CLAUSE_WHOLE | CLAUSE_NUMBERS, owner)));
    }
    EACH_SYM(id, before)
        if (sym_is_killed(sym_at(before, id)) && !sym_is_killed(sym_at(after, id)))
            assert_true(has_entry(bench, CLAUSE_KILL, CLAUSE_MAYBE, sym_at(before, id)->access_path));
}

static void each_abstraction_only_forgets_and_says_so(void **unused) {
    (void)unused;
    for (uint64_t seed = 1; seed <= ROUNDS; seed++) {
        Bench bench;
        bench_start_random(&bench, seed);
        uint64_t counters = bench_pick(&bench, 1 << REGISTERS);
        bench.cfg.counters = &counters;
        State *state = draw_with_inputs(&bench);
        for (int step = 0; step < 3; step++) {
            const State *before = bench_copy(&bench, state);
            abstract_somehow(&bench, state);
            assert_null(invariant_broken(&bench.pool, state));
            assert_only_forgets(before, state);
            assert_says_so(&bench, before, state);
        }
        bench_finish(&bench);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        BENCH_TEST(numbers_in_shared_memory_are_dropped),
        BENCH_TEST(a_test_of_a_member_is_dropped_and_is_no_change),
        BENCH_TEST(the_first_globals_give_way_past_the_limit),
        BENCH_TEST(a_counter_is_dropped_unless_it_is_a_handle),
        BENCH_TEST(a_far_kill_becomes_one_that_may_happen),
        BENCH_TEST(a_resource_that_is_stored_far_away_escapes),
        BENCH_TEST(a_new_list_is_folded_into_its_first_node),
        BENCH_TEST(a_dead_member_is_forgotten_with_its_flags),
        BENCH_TEST(numbers_give_way_before_pointers),
        cmocka_unit_test(each_abstraction_only_forgets_and_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
