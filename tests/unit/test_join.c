// Holds the join to its laws, on seeded random states.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "analysis/base/hash.h"
#include "analysis/flow/collect.h"
#include "analysis/flow/join.h"

enum {
    ROUNDS = 20000,
    REGISTERS = 3,
    OBJECTS = 3,
    MEMBERS = 2,
    MEMBER_SIZE = 8,
    SITES = 2,
    PLACES = REGISTERS * (1 + MEMBERS), // each register, and each member of what it points to
    MAX_LAPS = 24
};

typedef struct Bench {
    IrInstr instrs[SITES];
    IrType no_type;
    IrFunction function;
    IrUnit unit;
    FlowTask task;
    Graph graph;
    Event births[SITES], death;
    Arena arena;
    StatePool pool;
    Solver solver;
    States states;
    uint64_t seed;
} Bench;

static uint32_t pick(Bench *bench, uint32_t count) {
    bench->seed = hash_mix(bench->seed, 1);
    return (uint32_t)(bench->seed % count);
}

static void start(Bench *bench, uint64_t seed) {
    *bench = (Bench){.function = {.instrs = {0, SITES}, .registers = REGISTERS - 1},
                     .death = {.kind = EVENT_KILLED},
                     .pool = {.registers = REGISTERS},
                     .seed = seed};
    bench->unit = (IrUnit){.strings = "", .instrs = bench->instrs, .types = &bench->no_type};
    bench->task = (FlowTask){.unit = &bench->unit, .function = &bench->function};
    bench->graph = (Graph){.unit = &bench->unit, .function = &bench->function, .words = 1};
    solver_start(&bench->solver, &bench->task, &bench->graph, &bench->pool, &bench->arena);
    bench->solver.pass = (Pass)pick(bench, PASS_COARSE + 1);
    for (uint32_t site = 0; site < SITES; site++)
        bench->births[site] = (Event){.place = {site, 0}, .frame = bench->solver.frame, .subject = ""};
}

static void finish(Bench *bench) {
    state_drop_all(&bench->pool, &bench->states);
    solver_free(&bench->solver);
    state_pool_free(&bench->pool);
    arena_free(&bench->arena);
}

static void add_object(Bench *bench, State *state) {
    static const uint32_t fates[] = {0,          SYM_OWED,        SYM_OWED, SYM_OWED | SYM_LOOSE,
                                     SYM_KILLED, SYM_MAYBE_KILLED};
    uint32_t fate = fates[pick(bench, COUNT_OF(fates))];
    SymId id = sym_new(state, fate ? KIND_FRESH : KIND_VALUE, SYM_POINTER | fate);
    Sym *sym = sym_at(state, id);
    sym->born = fate ? &bench->births[pick(bench, SITES)] : NULL;
    sym->died = fate & (SYM_KILLED | SYM_MAYBE_KILLED) ? &bench->death : NULL;
    if (pick(bench, 2))
        range_exclude(&sym->range, 0, 0);
}

static Value pick_pointer(Bench *bench) {
    return pick(bench, 4) ? value_of(SYM_FIRST + pick(bench, OBJECTS)) : value_constant(0);
}

static State *keep(Bench *bench, State *state) {
    VEC_PUSH(bench->states, state);
    return state;
}

// The last register holds a number, and the others point into a small heap that may have cycles.
static State *draw_state(Bench *bench) {
    State *state = state_new(&bench->pool);
    for (uint32_t i = 0; i < OBJECTS; i++)
        add_object(bench, state);
    for (uint32_t i = 0; i < OBJECTS * MEMBERS; i++)
        if (pick(bench, 2))
            cell_put(state, SYM_FIRST + i / MEMBERS, SLOT_DATA, (int32_t)(i % MEMBERS * MEMBER_SIZE),
                     pick_pointer(bench))
                ->flags = CELL_WRITTEN | CELL_POINTER;
    for (uint32_t reg = 0; reg + 1 < REGISTERS; reg++)
        state->regs[reg] = pick_pointer(bench);
    state->regs[REGISTERS - 1] = value_constant((int32_t)pick(bench, 5) - 2);
    const uint64_t all = UINT64_MAX;
    collect_state(&bench->solver, state, &all, COLLECT_INSIDE);
    return keep(bench, state);
}

static Joined join(Bench *bench, State *a, State *b, JoinOptions options) {
    options.limit = COST_RESOURCE;
    Joined joined = join_states(&bench->solver, a, b, options);
    assert_non_null(joined.state);
    keep(bench, joined.state);
    return joined;
}

// What a member of NULL holds is NULL too, of which every claim holds.
static Value value_at(const State *state, uint32_t place) {
    Value value = state->regs[place % REGISTERS];
    if (place < REGISTERS || value.sym == SYM_UNKNOWN)
        return value;
    if (value_range(state, value).high <= 2)
        return value_constant(0);
    const Cell *cell =
        cell_find(state, value.sym, SLOT_DATA, (int32_t)((place / REGISTERS - 1) * MEMBER_SIZE));
    return cell ? cell->value : VALUE_UNKNOWN;
}

static uint32_t claims_at(const State *state, uint32_t place) {
    Value value = value_at(state, place);
    return value_range(state, value).high <= 2 ? SYM_OWED | SYM_KILLED : sym_claims(sym_at(state, value.sym));
}

static void assert_covers(const State *joined, const State *side) {
    for (uint32_t place = 0; place < PLACES; place++)
        assert_int_equal(claims_at(joined, place) & ~claims_at(side, place), 0);
    for (uint32_t reg = 0; reg < REGISTERS; reg++) {
        Range inner = value_range(side, side->regs[reg]);
        Range outer = value_range(joined, joined->regs[reg]);
        assert_true(range_within(&inner, &outer));
        for (uint32_t other = 0; other < reg; other++)
            assert_true(!value_equal(joined->regs[reg], joined->regs[other]) ||
                        value_equal(side->regs[reg], side->regs[other]));
    }
}

static void each_round(void (*law)(Bench *bench)) {
    for (uint64_t seed = 1; seed <= ROUNDS; seed++) {
        Bench bench;
        start(&bench, seed);
        law(&bench);
        finish(&bench);
    }
}

static void idempotence(Bench *bench) {
    State *a = draw_state(bench);
    Joined joined = join(bench, a, keep(bench, state_clone(&bench->pool, a)), (JoinOptions){0});
    assert_int_equal(joined.cost, COST_NONE);
    assert_false(joined.changed[0] || joined.changed[1]);
    assert_covers(a, joined.state);
}

static void commutation(Bench *bench) {
    State *a = draw_state(bench);
    State *b = draw_state(bench);
    const State *one = join(bench, a, b, (JoinOptions){0}).state;
    const State *other = join(bench, b, a, (JoinOptions){0}).state;
    assert_covers(one, other);
    assert_covers(other, one);
}

static void no_new_claim(Bench *bench) {
    State *sides[] = {draw_state(bench), draw_state(bench), draw_state(bench)};
    JoinOptions options = {.widen = pick(bench, 2), .at_exit = pick(bench, 2)};
    State *joined = join(bench, sides[0], sides[1], options).state;
    assert_covers(joined, sides[0]);
    assert_covers(joined, sides[1]);
    joined = join(bench, joined, sides[2], options).state;
    for (uint32_t i = 0; i < COUNT_OF(sides); i++)
        assert_covers(joined, sides[i]);
}

static void marked_loss(Bench *bench) {
    State *a = draw_state(bench);
    State *b = draw_state(bench);
    Joined joined = join(bench, a, b, (JoinOptions){0});
    for (uint32_t reg = 0; reg < REGISTERS; reg++) {
        if (!(sym_claims(sym_at(a, a->regs[reg].sym)) & ~claims_at(joined.state, reg)))
            continue;
        assert_true(sym_at(joined.state, joined.state->regs[reg].sym)->flags & SYM_INEXACT);
        assert_true(joined.changed[0] && joined.cost > COST_FACTS);
    }
}

static void settling(Bench *bench) {
    State *head = draw_state(bench);
    State *lap = draw_state(bench);
    for (int laps = 0;; laps++) {
        Joined joined = join(bench, head, lap, (JoinOptions){.widen = true, .cut = true});
        if (!joined.changed[0])
            return;
        assert_true(laps < MAX_LAPS);
        head = joined.state;
    }
}

static void a_state_joined_with_itself_is_unchanged(void **unused) {
    (void)unused;
    each_round(idempotence);
}

static void the_order_of_the_sides_changes_no_claim(void **unused) {
    (void)unused;
    each_round(commutation);
}

static void a_join_claims_only_what_all_its_sides_do(void **unused) {
    (void)unused;
    each_round(no_new_claim);
}

static void a_claim_that_is_dropped_leaves_a_mark(void **unused) {
    (void)unused;
    each_round(marked_loss);
}

static void widening_with_one_lap_comes_to_rest(void **unused) {
    (void)unused;
    each_round(settling);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_state_joined_with_itself_is_unchanged),
        cmocka_unit_test(the_order_of_the_sides_changes_no_claim),
        cmocka_unit_test(a_join_claims_only_what_all_its_sides_do),
        cmocka_unit_test(a_claim_that_is_dropped_leaves_a_mark),
        cmocka_unit_test(widening_with_one_lap_comes_to_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
