#include "analysis/summaries/outcomes.h"

#include <stdlib.h>

#include "analysis/flow/collect.h"
#include "analysis/flow/join.h"
#include "analysis/flow/stance.h"
#include "analysis/flow/trim.h"

enum {
    MAX_WAITING = 16,
    MAX_TERM_GROWTH = 2,
    MAX_OUTCOMES = 6,
    MAX_PLAIN_OUTCOMES = 3, // where no resource is at stake
    MAX_STORES = 12,        // that involve no resource, in the outcome of a small function
    MAX_STORES_OF_LARGE = 6,
    MAX_ITEMS = 40, // stores and kills, in all outcomes together
};

typedef enum Sign {
    SIGN_NEGATIVE,
    SIGN_ZERO,
    SIGN_POSITIVE,
    SIGN_MIXED
} Sign;

static Sign sign_of_result(const Solver *solver, const State *state) {
    Range range = value_range(state, state->regs[0]);
    if (range_is(&range, 0))
        return SIGN_ZERO;
    if (range.high < 0)
        return SIGN_NEGATIVE;
    return range.low > 0 || (solver->returns_pointer && !range_meets(&range, 0, 0)) ? SIGN_POSITIVE
                                                                                    : SIGN_MIXED;
}

static bool merge(Solver *solver, uint32_t index, State *state, Cost limit, Cost *cost) {
    State **entry = &solver->outcomes.at[index];
    Joined joined = join_states(solver, *entry, state, (JoinOptions){.limit = limit, .at_exit = true});
    *cost = joined.cost;
    if (!joined.state)
        return false;
    bool wanted = solver->wants_detail;
    join_accept(solver, joined.state);
    solver->wants_detail = wanted;
    state_drop(solver->pool, *entry);
    state_drop(solver->pool, state);
    *entry = joined.state;
    return true;
}

static void merge_down(Solver *solver, uint32_t target, Cost limit, bool across_signs) {
    States *outcomes = &solver->outcomes;
    Cost cost = COST_NONE;
    for (uint32_t from = outcomes->count; from-- > 1 && outcomes->count > target;) {
        State *state = outcomes->at[from];
        for (uint32_t into = from; into-- > 0;) {
            if ((across_signs ||
                 sign_of_result(solver, outcomes->at[into]) == sign_of_result(solver, state)) &&
                merge(solver, into, state, limit, &cost)) {
                for (uint32_t k = from; k + 1 < outcomes->count; k++)
                    outcomes->at[k] = outcomes->at[k + 1];
                outcomes->count--;
                break;
            }
        }
    }
}

static void merge_to(Solver *solver, uint32_t target) {
    static const struct {
        Cost limit;
        bool across_signs;
    } order[] = {{COST_ALIAS, false},
                 {COST_ADOPTION, false},
                 {COST_FACTS, true},
                 {COST_RESOURCE, false},
                 {COST_RESOURCE, true}};
    for (size_t i = 0; i < COUNT_OF(order) && solver->outcomes.count > target; i++)
        merge_down(solver, target, order[i].limit, order[i].across_signs);
}

// Whether a join has blurred something that the callers would want to know.
static bool is_blurred(const Solver *solver, const State *state) {
    EACH_SYM(id, state) {
        const Sym *sym = sym_at(state, id);
        bool is_vague =
            (sym->inexact & INEXACT_EFFECTS) ||
            (sym_may_be_owned(sym) && (sym_is_weakly_owned(sym) || (sym->inexact & INEXACT_VALUE)));
        if (is_vague && (solver_is_small(solver) || (sym->flags & SYM_IN_HAND)))
            return true;
    }
    const Sym *result = sym_at(state, value_object(state, state->regs[0]));
    return (result->inexact & INEXACT_VALUE) && (result->roots & ~solver->origins.deep_bits) &&
           (result->flags & SYM_POINTER) && solver_is_small(solver);
}

static void trim(Solver *solver, State *state, uint8_t depth, uint32_t stores) {
    uint64_t *live = arena_alloc(solver->arena, solver->graph->words * sizeof *live);
    bit_set(live, 0);
    if (state->has_resources)
        trim_recursion(solver, state);
    trim_resources(solver, state, depth);
    trim_stores(solver, state, stores);
    if (state->has_resources)
        trim_dead_members(solver, state);
    collect_state(solver, state, live, COLLECT_AT_EXIT);
    state->lost = NULL;
}

void outcomes_add(Solver *solver, State *state) {
    solver->wants_detail |= is_blurred(solver, state);
    if (state->cells.count || state->has_killed_input)
        trim(solver, state, solver_is_small(solver) ? 4 : 3,
             solver_is_small(solver) ? MAX_STORES : MAX_STORES_OF_LARGE);
    Sign sign = sign_of_result(solver, state);
    Cost cost = COST_NONE;
    for (uint32_t i = 0; i < solver->outcomes.count; i++)
        if (sign_of_result(solver, solver->outcomes.at[i]) == sign &&

            merge(solver, i, state, COST_FACTS, &cost))
            return;
    VEC_PUSH(solver->outcomes, state);
    if (solver->outcomes.count > MAX_WAITING)
        merge_to(solver, MAX_WAITING / 2);
}

static bool inputs_tell_apart(const Solver *solver, const State *a, const State *b) {
    EACH_SYM(id, a) {
        const Sym *sym = sym_at(a, id);
        const Origin *origin = solver_origin(solver, sym->origin);
        SymId twin = origin->kind && origin->depth <= 1 ? sym_find(b, sym->origin) : 0;
        if (twin && !range_overlap(&sym->range, &sym_at(b, twin)->range))
            return true;
        if (sym->op == IR_SUB && sym_at(a, sym->a.sym)->origin && sym_at(a, sym->b.sym)->origin &&
            b->cells.count == 0)
            return true;
    }
    return false;
}

// The highest cost of joining any outcome with the first.
static Cost spread(Solver *solver, bool *is_told) {
    Cost highest = COST_NONE;
    const States *outcomes = &solver->outcomes;
    for (uint32_t i = 1; i < outcomes->count; i++) {
        Joined joined = join_states(solver, outcomes->at[0], outcomes->at[i],
                                    (JoinOptions){.limit = COST_ALIAS, .at_exit = true});
        if (!joined.state)
            return COST_RESOURCE;
        state_drop(solver->pool, joined.state);
        highest = joined.cost > highest ? joined.cost : highest;
        *is_told |= inputs_tell_apart(solver, outcomes->at[0], outcomes->at[i]);
    }
    return highest;
}

static uint32_t count_items(const Solver *solver) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < solver->outcomes.count; i++) {
        const State *state = solver->outcomes.at[i];
        for (uint32_t k = 0; k < state->cells.count; k++)
            count += state->cells.at[k].slot == SLOT_DATA && (state->cells.at[k].flags & CELL_WRITTEN) &&
                     (sym_at(state, state->cells.at[k].owner)->origin ||
                      (state->cells.at[k].flags & CELL_POINTER));
        EACH_SYM(id, state)
            count += sym_at(state, id)->origin && sym_may_be_killed(sym_at(state, id));
    }
    return count;
}

// Every caller pays for each clause, so the farthest and least telling give way first.
static void shrink(Solver *solver) {
    static const uint8_t depths[] = {3, 2, 2, 1};
    static const uint8_t stores[] = {4, 2, 0, 0};
    for (size_t step = 0; step < COUNT_OF(depths); step++) {
        if (count_items(solver) <= MAX_ITEMS / (solver_is_small(solver) ? 1 : 2) &&
            solver->outcomes.count <= MAX_OUTCOMES)
            return;
        for (uint32_t i = 0; i < solver->outcomes.count; i++)
            trim(solver, solver->outcomes.at[i], depths[step], stores[step]);
        merge_down(solver, 1, step ? COST_ADOPTION : COST_ALIAS, false);
        if (step == 2)
            merge_to(solver, MAX_OUTCOMES / 2);
    }
}

// A state that a recursion wraps once more on each round is widened.
static void widen_terms(Solver *solver, State *state) {
    EACH_SYM(id, state) {
        const Stance *stance = sym_at(state, id)->kind == KIND_STANCE ? sym_at(state, id)->stance : NULL;
        if (!stance || !stance->initial ||
            abs(stance->current->depth - stance->initial->depth) <= MAX_TERM_GROWTH ||
            !term_contains(stance->initial, TERM_VARIABLE))
            continue;
        stance_put(solver, state, id,
                   (Stance){.dimension = stance->dimension, .current = term_any(), .final = stance->final});
    }
}

void outcomes_reduce(Solver *solver) {
    for (uint32_t i = 0; solver->outcomes.count > MAX_TERM_GROWTH && i < solver->outcomes.count; i++)
        widen_terms(solver, solver->outcomes.at[i]);
    if (solver->outcomes.count > MAX_TERM_GROWTH && solver->slot_names.count)
        merge_down(solver, 1, COST_FACTS, false);
    shrink(solver);
    bool is_told = false;
    Cost cost = spread(solver, &is_told);
    if (cost == COST_RESOURCE) {
        solver->wants_detail |= solver_is_small(solver) || solver->is_trimmed;
        merge_to(solver, MAX_OUTCOMES);
        return;
    }
    is_told &= solver_is_tiny(solver);
    // A NULL that stands in for a killed input joins at no cost, but the result may still tell them apart.
    for (uint32_t i = 0; i < solver->outcomes.count; i++)
        is_told |= solver->outcomes.at[i]->has_resources && solver_is_small(solver);
    merge_to(solver, cost == COST_ALIAS || is_told ? MAX_PLAIN_OUTCOMES : 1);
}
