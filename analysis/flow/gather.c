#include "analysis/flow/collect.h"
#include "analysis/flow/join.h"
#include "analysis/flow/story.h"
#include "analysis/flow/walk.h"

enum {
    UNROLLED_LAPS = 5,
    IDLE_STATES = 3,
    FORCED_BEFORE_COARSE = 40,
    HUGE_FUNCTION = 4000, // instructions, as in an interpreter's main loop
    VISITS_BEFORE_CUT = 12,
    MAX_VISITS = 80 // of one loop head; later laps are not followed
};

typedef struct Policy {
    uint32_t states, loop_states; // kept apart at most
    Cost free_cost;               // a join that costs no more than this is always made
} Policy;

static const Policy policies[] = {
    [PASS_QUICK] = {8, 5, COST_ADOPTION},
    [PASS_EXACT] = {24, 20, COST_NONE},
    [PASS_COARSE] = {2, 2, COST_ADOPTION},
};

static const Policy *policy_of(const Solver *solver) {
    static const Policy large = {4, 3, COST_ADOPTION};
    bool is_huge_loop = solver->graph->weight > HUGE_FUNCTION && solver->graph->has_loops;
    if (solver->pass == PASS_QUICK && (solver->forced_joins > FORCED_BEFORE_COARSE || is_huge_loop))
        return &policies[PASS_COARSE];
    return solver_is_large(solver) && solver->pass == PASS_QUICK ? &large : &policies[solver->pass];
}

uint32_t gather_limit(const Solver *solver) {
    return solver->pass == PASS_EXACT ? policies[PASS_EXACT].states : 3;
}

// Joins the state into entry 'index', unless that entry covers it already. Returns whether it changed.
static bool commit(Solver *solver, States *states, uint32_t index, State *state, Joined joined) {
    State *old = states->at[index];
    if (!joined.changed[0] || (joined.is_widened && state_same(solver->pool, old, joined.state))) {
        bool is_pending = old->is_pending;
        join_accept(solver, old);
        old->is_pending = collect_losses(solver, old, state->lost) || is_pending;
        old->loan = state->loan ? old->loan : NULL;
        if (is_pending && old->last_work != state->last_work)
            old->last_work = UINT32_MAX;
        state_drop(solver->pool, joined.state);
        state_drop(solver->pool, state);
        return old->is_pending;
    }
    join_accept(solver, joined.state);
    states->at[index] = joined.state;
    state_drop(solver->pool, old);
    state_drop(solver->pool, state);
    return true;
}

static bool append(States *states, State *state) {
    state->is_pending = true;
    VEC_PUSH(*states, state);
    return true;
}

// The entry that costs least to join with. Joins at once, and returns UINT32_MAX, if one is cheap enough.
static uint32_t try_each(Solver *solver, States *states, State *state, JoinOptions options, Cost free_cost,
                         Cost *least, bool *changed) {
    uint32_t best = 0;
    uint32_t fewest = UINT32_MAX;
    *least = COST_TOO_HIGH;
    for (uint32_t i = states->count; i-- > 0;) {
        Joined joined = join_states(solver, states->at[i], state, options);
        if (!joined.state)
            continue;
        bool is_free =
            joined.cost <= free_cost || (joined.is_lossless && (!options.widen || !joined.changed[0]));
        if (is_free) {
            *changed = commit(solver, states, i, state, joined);
            return UINT32_MAX;
        }
        state_drop(solver->pool, joined.state);
        if (joined.cost < *least || (joined.cost == *least && joined.differences < fewest)) {
            *least = joined.cost;
            fewest = joined.differences;
            best = i;
        }
    }
    return best;
}

static bool force(Solver *solver, States *states, uint32_t index, State *state, JoinOptions options) {
    Joined joined = join_states(solver, states->at[index], state, options);
    // What is NULL on some paths can no longer be told by the facts that went with it.
    for (SymId id = SYM_FIRST;
         solver->pass != PASS_QUICK && joined.cost >= COST_ADOPTION && id < joined.state->syms.count; id++) {
        Sym *sym = sym_at(joined.state, id);
        if (sym_may_be_owned(sym) && (sym->inexact & INEXACT_VALUE)) {
            ownership_weaken(&sym->ownership);
            solver_release_site(solver, sym->born);
        }
    }
    solver->forced_joins += joined.cost == COST_RESOURCE;
    solver->is_coarse |= joined.cost == COST_RESOURCE && !options.widen;
    solver->wants_exact |= joined.cost == COST_RESOURCE && solver_is_small(solver);
    return commit(solver, states, index, state, joined);
}

bool gather_state(Solver *solver, States *states, State *state) {
    const Policy *policy = policy_of(solver);
    // Paths on which no resource is in play yet differ only in facts, and few of those will matter.
    bool is_idle = solver->pass == PASS_EXACT && !state->has_resources && !solver_is_small(solver);
    uint32_t idle = 0;
    for (uint32_t i = 0; is_idle && i < states->count; i++)
        idle += !states->at[i]->has_resources;
    bool is_full = states->count >= policy->states || idle >= IDLE_STATES;
    Cost limit = solver->pass == PASS_EXACT ? COST_ADOPTION : policy->free_cost;
    JoinOptions options = {.limit = is_full ? COST_RESOURCE : limit};
    Cost least = COST_TOO_HIGH;
    bool changed = false;
    uint32_t best = try_each(solver, states, state, options, policy->free_cost, &least, &changed);
    if (best == UINT32_MAX)
        return changed;
    if (!is_full)
        return append(states, state);
    solver->overflowed |= solver->pass == PASS_EXACT && least >= COST_ADOPTION;
    return force(solver, states, best, state, options);
}

void gather_twin(Solver *solver, States *states, State *state) {
    uint32_t twin = state->twin;
    for (uint32_t i = 0; state->is_collected && i < states->count; i++) {
        if (states->at[i]->twin != twin || !states->at[i]->is_collected)
            continue;
        Joined joined = join_states(solver, states->at[i], state, (JoinOptions){.limit = COST_FACTS});
        if (!joined.state)
            continue;
        joined.changed[0] = true; // so that the story loses the branch too
        commit(solver, states, i, state, joined);
        states->at[i]->twin = twin;
        return;
    }
    append(states, state);
}

// Laps multiply with the paths through the body, and a pass that runs out of steps answers nothing.
static uint32_t laps_to_unroll(const Solver *solver, const State *state) {
    if (!state->has_resources && !solver_is_small(solver))
        return 1;
    return solver->steps < solver->budget / 8 ? UNROLLED_LAPS : 2;
}

bool gather_at_loop_head(Solver *solver, States *history, State *state, bool is_back_edge, uint32_t visits) {
    const Policy *policy = policy_of(solver);
    state->loan = NULL;
    state->laps = is_back_edge ? state->laps + (state->laps < UINT8_MAX) : 0;
    bool is_full = history->count >= policy->loop_states || state->laps > UNROLLED_LAPS + 1;
    uint32_t max_visits = solver_is_small(solver) || solver->pass == PASS_EXACT ? MAX_VISITS : MAX_VISITS / 4;
    // The last resort stops going round loops, so that it does get to the end.
    if (is_back_edge &&
        (visits > max_visits || (solver->pass == PASS_COARSE && solver->steps > solver->budget))) {
        solver->is_coarse = true;
        solver->overflowed |= solver->pass == PASS_EXACT;
        state_drop(solver->pool, state);
        return false;
    }
    bool unrolls = solver->pass == PASS_EXACT && state->laps < laps_to_unroll(solver, state) &&
                   history->count < policy->loop_states - 4;
    JoinOptions options = {.limit = is_full ? COST_RESOURCE : COST_ADOPTION,
                           .widen = is_back_edge || visits > policy->loop_states,
                           .cut = visits > VISITS_BEFORE_CUT};
    // In the exact pass, the entry that is most alike is worth looking for.
    Cost free_cost =
        solver->pass == PASS_QUICK || solver->pass == PASS_COARSE ? policy->free_cost : COST_NONE;
    Cost least = COST_TOO_HIGH;
    bool changed = false;
    uint32_t best = try_each(solver, history, state, options, free_cost, &least, &changed);
    if (best == UINT32_MAX)
        return changed;
    if (!is_full && (unrolls || least > (solver->pass == PASS_EXACT ? COST_FACTS : COST_ALIAS)))
        return append(history, state);
    if (least == COST_RESOURCE && solver->pass != PASS_QUICK)
        story_doubt(solver, "this loop has more states than can be kept apart");
    return force(solver, history, best, state, options);
}
