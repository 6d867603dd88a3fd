// Decides which states are kept apart where paths meet, and which are joined.
//
// A join is made if it costs no more than the pass takes to be free, or if there is no room. At a loop's head
// it widens. Invariant: a state is dropped only if an entry covers it, or else the pass is marked as coarse.
#include "analysis/engine/merge.h"

#include <assert.h>

#include "analysis/domain/join/collect.h"
#include "analysis/domain/join/join.h"
#include "analysis/domain/state/sym.h"

typedef struct MergePolicy {
    uint32_t states, loop_states; // kept apart at most
    Cost free_cost;               // a join that costs no more than this is always made
} MergePolicy;

static const MergePolicy policies[] = {
    [PASS_QUICK] = {QUICK_STATES, QUICK_LOOP_STATES, COST_NULL},
    [PASS_EXACT] = {EXACT_STATES, EXACT_LOOP_STATES, COST_NONE},
    [PASS_COARSE] = {COARSE_STATES, COARSE_STATES, COST_NULL},
};

static const MergePolicy *policy_of(const Solver *solver) {
    Domain *domain = solver->domain;
    static const MergePolicy large = {LARGE_STATES, LARGE_LOOP_STATES, COST_NULL};
    bool is_huge_loop = domain->cfg->weight > HUGE_FUNCTION && domain->cfg->has_loops;
    if (domain->pass == PASS_QUICK && (solver->forced_joins > FORCED_BEFORE_COARSE || is_huge_loop))
        return &policies[PASS_COARSE];
    return domain_is_large(domain) && domain->pass == PASS_QUICK ? &large : &policies[domain->pass];
}

uint32_t merge_limit(const Domain *domain) {
    return domain->pass == PASS_EXACT ? policies[PASS_EXACT].states : FORKED_STATES;
}

// Joins the state into entry 'index', unless that entry covers it already. Returns whether it changed.
static bool commit(Domain *domain, States *states, uint32_t index, State *state, Joined joined) {
    State *old = states->at[index];
    if (!joined.changed[0] || (joined.is_widened && state_same(domain->pool, old, joined.state))) {
        bool is_pending = old->is_pending;
        join_accept(domain, old);
        old->is_pending = collect_add_lost(domain, old, state->lost) || is_pending;
        old->thread_argument = state->thread_argument ? old->thread_argument : NULL;
        if (is_pending && old->last_work != state->last_work)
            old->last_work = UINT32_MAX;
        state_drop(domain->pool, joined.state);
        state_drop(domain->pool, state);
        return old->is_pending;
    }
    join_accept(domain, joined.state);
    states->at[index] = joined.state;
    state_drop(domain->pool, old);
    state_drop(domain->pool, state);
    return true;
}

static bool append(States *states, State *state) {
    state->is_pending = true;
    VEC_PUSH(*states, state);
    return true;
}

// The entry that costs least to join with. Joins at once, and returns UINT32_MAX, if one is cheap enough.
static uint32_t try_each(Domain *domain, States *states, State *state, JoinOptions options, Cost free_cost,
                         Cost *least, bool *changed) {
    uint32_t best = 0;
    uint32_t fewest = UINT32_MAX;
    *least = COST_TOO_HIGH;
    for (uint32_t i = states->count; i-- > 0;) {
        Joined joined = join_states(domain, states->at[i], state, options);
        if (!joined.state)
            continue;
        bool is_free =
            joined.cost <= free_cost || (joined.is_lossless && (!options.widen || !joined.changed[0]));
        if (is_free) {
            *changed = commit(domain, states, i, state, joined);
            return UINT32_MAX;
        }
        state_drop(domain->pool, joined.state);
        if (joined.cost < *least || (joined.cost == *least && joined.differences < fewest)) {
            *least = joined.cost;
            fewest = joined.differences;
            best = i;
        }
    }
    return best;
}

static bool force(Solver *solver, States *states, uint32_t index, State *state, JoinOptions options) {
    Domain *domain = solver->domain;
    Joined joined = join_states(domain, states->at[index], state, options);
    // What is NULL on some paths can no longer be told by the facts that went with it.
    for (SymId id = SYM_FIRST;
         domain->pass != PASS_QUICK && joined.cost >= COST_NULL && id < joined.state->syms.count; id++) {
        Sym *sym = sym_at(joined.state, id);
        if (sym_may_be_owned(sym) && (sym->inexact & INEXACT_VALUE)) {
            ownership_weaken(&sym->ownership);
            domain_mark_released(domain, sym->born);
        }
    }
    solver->forced_joins += joined.cost == COST_RESOURCE;
    domain->precision.is_coarse |= joined.cost == COST_RESOURCE && !options.widen;
    domain->precision.wants_exact |= joined.cost == COST_RESOURCE && domain_is_small(domain);
    return commit(domain, states, index, state, joined);
}

bool merge_state(Solver *solver, States *states, State *state) {
    assert(state->is_collected);
    Domain *domain = solver->domain;
    const MergePolicy *policy = policy_of(solver);
    // Paths on which no resource is in play yet differ only in facts, and few of those will matter.
    bool is_idle = domain->pass == PASS_EXACT && !state->has_resources && !domain_is_small(domain);
    uint32_t idle = 0;
    for (uint32_t i = 0; is_idle && i < states->count; i++)
        idle += !states->at[i]->has_resources;
    bool is_full = states->count >= policy->states || idle >= IDLE_STATES;
    Cost limit = domain->pass == PASS_EXACT ? COST_NULL : policy->free_cost;
    JoinOptions options = {.limit = is_full ? COST_RESOURCE : limit};
    Cost least = COST_TOO_HIGH;
    bool changed = false;
    uint32_t best = try_each(domain, states, state, options, policy->free_cost, &least, &changed);
    if (best == UINT32_MAX)
        return changed;
    if (!is_full)
        return append(states, state);
    solver->overflowed |= domain->pass == PASS_EXACT && least >= COST_NULL;
    return force(solver, states, best, state, options);
}

void merge_twin(Domain *domain, States *states, State *state) {
    uint32_t twin = state->twin;
    for (uint32_t i = 0; state->is_collected && i < states->count; i++) {
        if (states->at[i]->twin != twin || !states->at[i]->is_collected)
            continue;
        Joined joined = join_states(domain, states->at[i], state, (JoinOptions){.limit = COST_FACTS});
        if (!joined.state)
            continue;
        joined.changed[0] = true; // so that the trace loses the branch too
        commit(domain, states, i, state, joined);
        states->at[i]->twin = twin;
        return;
    }
    append(states, state);
}

// Iterations multiply with the paths through the body, and a pass that runs out of steps answers nothing.
static uint32_t iterations_to_unroll(const Solver *solver, const State *state) {
    if (!state->has_resources && !domain_is_small(solver->domain))
        return 1;
    return solver->domain->steps < solver->budget / 8 ? UNROLLED_ITERATIONS : 2;
}

bool merge_at_loop_head(Solver *solver, States *history, State *state, bool is_back_edge, uint32_t visits) {
    assert(state->is_collected);
    Domain *domain = solver->domain;
    const MergePolicy *policy = policy_of(solver);
    state->thread_argument = NULL;
    state->iterations = is_back_edge ? state->iterations + (state->iterations < UINT8_MAX) : 0;
    bool is_full = history->count >= policy->loop_states || state->iterations > UNROLLED_ITERATIONS + 1;
    uint32_t max_visits = domain_is_small(domain) || domain->pass == PASS_EXACT ? MAX_VISITS : MAX_VISITS / 4;
    // The last resort stops going round loops, so that it does get to the end.
    if (is_back_edge &&
        (visits > max_visits || (domain->pass == PASS_COARSE && domain->steps > solver->budget))) {
        domain->precision.is_coarse = true;
        solver->overflowed |= domain->pass == PASS_EXACT;
        state_drop(domain->pool, state);
        return false;
    }
    bool unrolls = domain->pass == PASS_EXACT && state->iterations < iterations_to_unroll(solver, state) &&
                   history->count < policy->loop_states - 4;
    JoinOptions options = {.limit = is_full ? COST_RESOURCE : COST_NULL,
                           .widen = is_back_edge || visits > policy->loop_states,
                           .cut = visits > VISITS_BEFORE_CUT};
    // In the exact pass, the entry that is most alike is worth looking for.
    Cost free_cost =
        domain->pass == PASS_QUICK || domain->pass == PASS_COARSE ? policy->free_cost : COST_NONE;
    Cost least = COST_TOO_HIGH;
    bool changed = false;
    uint32_t best = try_each(domain, history, state, options, free_cost, &least, &changed);
    if (best == UINT32_MAX)
        return changed;
    if (!is_full && (unrolls || least > (domain->pass == PASS_EXACT ? COST_FACTS : COST_ALIAS)))
        return append(history, state);
    if (least == COST_RESOURCE && domain->pass != PASS_QUICK)
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_LOOP_STATES});
    return force(solver, history, best, state, options);
}
