// Merges the states in which a function returns into a few outcomes.
//
// Cheap joins go first, and failure is kept apart from success for as long as possible. Invariant: each exit
// is covered by some outcome. Each round joins or abstracts, and the rounds are a fixed list.
#include "analysis/summaries/outcomes.h"

#include <assert.h>
#include <stdlib.h>

#include "analysis/domain/join/abstraction.h"
#include "analysis/domain/join/collect.h"
#include "analysis/domain/join/join.h"
#include "analysis/domain/memory/typestate.h"
#include "analysis/domain/state/value.h"

typedef enum Sign {
    SIGN_NEGATIVE,
    SIGN_ZERO,
    SIGN_POSITIVE,
    SIGN_MIXED
} Sign;

static Sign sign_of_result(const Domain *domain, const State *state) {
    Range range = value_range(state, state->regs[0]);
    if (range_is(&range, 0))
        return SIGN_ZERO;
    if (range.high < 0)
        return SIGN_NEGATIVE;
    return range.low > 0 || (domain->returns_pointer && !range_meets(&range, 0, 0)) ? SIGN_POSITIVE
                                                                                    : SIGN_MIXED;
}

static bool merge(Outcomes *outcomes, uint32_t index, State *state, Cost limit, Cost *cost) {
    Domain *domain = outcomes->domain;
    State **entry = &outcomes->states.at[index];
    Joined joined = join_states(domain, *entry, state, (JoinOptions){.limit = limit, .at_exit = true});
    *cost = joined.cost;
    if (!joined.state)
        return false;

    join_accept(domain, joined.state);

    state_drop(domain->pool, *entry);
    state_drop(domain->pool, state);
    *entry = joined.state;
    return true;
}

static void merge_down(Outcomes *outcomes, uint32_t target, Cost limit, bool across_signs) {
    Domain *domain = outcomes->domain;
    Cost cost = COST_NONE;
    for (uint32_t from = outcomes->states.count; from-- > 1 && outcomes->states.count > target;) {
        State *state = outcomes->states.at[from];
        for (uint32_t into = from; into-- > 0;) {
            if ((across_signs ||
                 sign_of_result(domain, outcomes->states.at[into]) == sign_of_result(domain, state)) &&
                merge(outcomes, into, state, limit, &cost)) {
                for (uint32_t k = from; k + 1 < outcomes->states.count; k++)
                    outcomes->states.at[k] = outcomes->states.at[k + 1];
                outcomes->states.count--;
                break;
            }
        }
    }
}

static void merge_to(Outcomes *outcomes, uint32_t target) {
    static const struct {
        Cost limit;
        bool across_signs;
    } order[] = {{COST_ALIAS, false},
                 {COST_NULL, false},
                 {COST_FACTS, true},
                 {COST_RESOURCE, false},
                 {COST_RESOURCE, true}};
    for (size_t i = 0; i < COUNT_OF(order) && outcomes->states.count > target; i++)
        merge_down(outcomes, target, order[i].limit, order[i].across_signs);
}

// Whether a join has lost something that the callers would want to know.
static bool is_inexact(const Domain *domain, const State *state) {
    EACH_SYM(id, state) {
        const Sym *sym = sym_at(state, id);
        bool has_lost =
            (sym->inexact & INEXACT_EFFECTS) ||
            (sym_may_be_owned(sym) && (sym_is_weakly_owned(sym) || (sym->inexact & INEXACT_VALUE)));
        if (has_lost && (domain_is_small(domain) || (sym->flags & SYM_NEAR_LOCALS)))
            return true;
    }
    const Sym *result = sym_at(state, value_object(state, state->regs[0]));
    return (result->inexact & INEXACT_VALUE) && (result->roots & ~domain->access_paths.deep_bits) &&
           (result->flags & SYM_POINTER) && domain_is_small(domain);
}

static void abstract(Domain *domain, State *state, uint8_t depth, uint32_t stores) {
    uint64_t *live = arena_alloc(domain->arena, domain->cfg->words * sizeof *live);
    bit_set(live, 0);
    if (state->has_resources)
        abstraction_fold_recursion(domain, state);
    abstraction_limit_resources(domain, state, depth);
    abstraction_limit_stores(domain, state, stores);
    if (state->has_resources)
        abstraction_drop_dead_members(domain, state);
    collect_state(domain, state, live, COLLECT_AT_EXIT);
    state->lost = NULL;
}

void outcomes_add(Outcomes *outcomes, State *state) {
    assert(state->is_collected);
    Domain *domain = outcomes->domain;
    domain->precision.wants_detail |= is_inexact(domain, state);
    if (state->cells.count || state->has_killed_input)
        abstract(domain, state, domain_is_small(domain) ? 4 : 3,
                 domain_is_small(domain) ? MAX_STORES : MAX_STORES_OF_LARGE);
    Sign sign = sign_of_result(domain, state);
    Cost cost = COST_NONE;
    for (uint32_t i = 0; i < outcomes->states.count; i++)
        if (sign_of_result(domain, outcomes->states.at[i]) == sign &&
            merge(outcomes, i, state, COST_FACTS, &cost))
            return;
    VEC_PUSH(outcomes->states, state);
    if (outcomes->states.count > MAX_WAITING_OUTCOMES)
        merge_to(outcomes, MAX_WAITING_OUTCOMES / 2);
}

static bool inputs_distinguish(const Domain *domain, const State *a, const State *b) {
    EACH_SYM(id, a) {
        const Sym *sym = sym_at(a, id);
        const AccessPath *access_path = domain_path_of(domain, sym);
        SymId twin = access_path->kind && access_path->depth <= 1 ? sym_find(b, sym->access_path) : 0;
        if (twin && !range_overlap(&sym->range, &sym_at(b, twin)->range))
            return true;
        if (sym->op == IR_SUB && sym_at(a, sym->a.sym)->access_path && sym_at(a, sym->b.sym)->access_path &&
            b->cells.count == 0)
            return true;
    }
    return false;
}

// The highest cost of joining any outcome with the first.
static Cost spread(Outcomes *outcomes, bool *are_distinguishable) {
    Domain *domain = outcomes->domain;
    Cost highest = COST_NONE;
    for (uint32_t i = 1; i < outcomes->states.count; i++) {
        Joined joined = join_states(domain, outcomes->states.at[0], outcomes->states.at[i],
                                    (JoinOptions){.limit = COST_ALIAS, .at_exit = true});
        if (!joined.state)
            return COST_RESOURCE;
        state_drop(domain->pool, joined.state);
        highest = joined.cost > highest ? joined.cost : highest;
        *are_distinguishable |= inputs_distinguish(domain, outcomes->states.at[0], outcomes->states.at[i]);
    }
    return highest;
}

static uint32_t count_items(const Outcomes *outcomes) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < outcomes->states.count; i++) {
        const State *state = outcomes->states.at[i];
        for (uint32_t k = 0; k < state->cells.count; k++)
            count += state->cells.at[k].kind == CELL_DATA && (state->cells.at[k].flags & CELL_WRITTEN) &&
                     (sym_at(state, state->cells.at[k].owner)->access_path ||
                      (state->cells.at[k].flags & CELL_POINTER));
        EACH_SYM(id, state)
            count += sym_at(state, id)->access_path && sym_may_be_killed(sym_at(state, id));
    }
    return count;
}

// Every caller pays for each clause, so the farthest and least useful give way first.
static void shrink(Outcomes *outcomes) {
    Domain *domain = outcomes->domain;
    static const uint8_t depths[] = {3, 2, 2, 1};
    static const uint8_t stores[] = {4, 2, 0, 0};
    for (size_t step = 0; step < COUNT_OF(depths); step++) {
        if (count_items(outcomes) <= MAX_ITEMS / (domain_is_small(domain) ? 1 : 2) &&
            outcomes->states.count <= MAX_OUTCOMES)
            return;
        for (uint32_t i = 0; i < outcomes->states.count; i++)
            abstract(domain, outcomes->states.at[i], depths[step], stores[step]);
        merge_down(outcomes, 1, step ? COST_NULL : COST_ALIAS, false);
        if (step == 2)
            merge_to(outcomes, MAX_OUTCOMES / 2);
    }
}

// A state that a recursion wraps once more on each round is widened.
static void widen_terms(Domain *domain, State *state) {
    EACH_SYM(id, state) {
        const Typestate *typestate =
            sym_at(state, id)->kind == KIND_TYPESTATE ? sym_at(state, id)->typestate : NULL;
        if (!typestate || !typestate->initial ||
            abs(typestate->current->depth - typestate->initial->depth) <= MAX_TERM_GROWTH ||
            !term_contains(typestate->initial, TERM_VARIABLE))
            continue;
        typestate_put(
            domain, state, id,
            (Typestate){.dimension = typestate->dimension, .current = term_any(), .final = typestate->final});
    }
}

void outcomes_reduce(Outcomes *outcomes) {
    Domain *domain = outcomes->domain;
    for (uint32_t i = 0; outcomes->states.count > FEW_OUTCOMES && i < outcomes->states.count; i++)
        widen_terms(domain, outcomes->states.at[i]);
    if (outcomes->states.count > FEW_OUTCOMES && domain->kind_names.count)
        merge_down(outcomes, 1, COST_FACTS, false);
    shrink(outcomes);
    bool are_distinguishable = false;
    Cost cost = spread(outcomes, &are_distinguishable);
    if (cost == COST_RESOURCE) {
        domain->precision.wants_detail |= domain_is_small(domain) || domain->precision.is_abstracted;
        merge_to(outcomes, MAX_OUTCOMES);
        return;
    }
    are_distinguishable &= domain_is_tiny(domain);
    // A NULL that stands in for a killed input joins at no cost, but the result may still tell them apart.
    for (uint32_t i = 0; i < outcomes->states.count; i++)
        are_distinguishable |= outcomes->states.at[i]->has_resources && domain_is_small(domain);
    merge_to(outcomes, cost == COST_ALIAS || are_distinguishable ? MAX_PLAIN_OUTCOMES : 1);
}
