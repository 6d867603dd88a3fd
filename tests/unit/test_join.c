// Holds the join to its laws, on seeded random states.
#include "analysis/domain/join/join.h"
#include "tests/unit/bench.h"

enum {
    ROUNDS = 20000,
    PLACES = REGISTERS * (1 + MEMBERS), // each register, and each member of what it points to
    MAX_ITERATIONS = 24
};

static State *draw_state(Bench *bench) {
    State *state = bench_draw(bench);
    collect_state(&bench->domain, state, &(uint64_t){UINT64_MAX}, COLLECT_INSIDE);
    return state;
}

static Joined join(Bench *bench, State *a, State *b, JoinOptions options) {
    options.limit = COST_RESOURCE;
    Joined joined = join_states(&bench->domain, a, b, options);
    assert_non_null(joined.state);
    bench_keep(bench, joined.state);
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
        cell_find(state, value.sym, CELL_DATA, (int32_t)((place / REGISTERS - 1) * MEMBER_SIZE));
    return cell ? cell->value : VALUE_UNKNOWN;
}

enum {
    CLAIM_OWNED = 1,
    CLAIM_KILLED = 2
};

static uint32_t claims_of(const Sym *sym) {
    return (sym_must_be_owned(sym) ? CLAIM_OWNED : 0) | (sym_is_reportably_killed(sym) ? CLAIM_KILLED : 0);
}

static uint32_t claims_at(const State *state, uint32_t place) {
    Value value = value_at(state, place);
    return value_range(state, value).high <= 2 ? CLAIM_OWNED | CLAIM_KILLED
                                               : claims_of(sym_at(state, value.sym));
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
        bench_start_random(&bench, seed);
        law(&bench);
        bench_finish(&bench);
    }
}

static void idempotence(Bench *bench) {
    State *a = draw_state(bench);
    Joined joined = join(bench, a, bench_keep(bench, state_clone(&bench->pool, a)), (JoinOptions){0});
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
    JoinOptions options = {.widen = bench_pick(bench, 2), .at_exit = bench_pick(bench, 2)};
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
        if (!(claims_of(sym_at(a, a->regs[reg].sym)) & ~claims_at(joined.state, reg)))
            continue;
        assert_true(sym_is_inexact(sym_at(joined.state, joined.state->regs[reg].sym)));
        assert_true(joined.changed[0] && joined.cost > COST_FACTS);
    }
}

static void settling(Bench *bench) {
    State *head = draw_state(bench);
    State *next = draw_state(bench);
    for (int iterations = 0;; iterations++) {
        Joined joined = join(bench, head, next, (JoinOptions){.widen = true, .cut = true});
        if (!joined.changed[0])
            return;
        assert_true(iterations < MAX_ITERATIONS);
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

static void widening_with_one_iteration_comes_to_rest(void **unused) {
    (void)unused;
    each_round(settling);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_state_joined_with_itself_is_unchanged),
        cmocka_unit_test(the_order_of_the_sides_changes_no_claim),
        cmocka_unit_test(a_join_claims_only_what_all_its_sides_do),
        cmocka_unit_test(a_claim_that_is_dropped_leaves_a_mark),
        cmocka_unit_test(widening_with_one_iteration_comes_to_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
