// Chooses the groups of a contract that apply to a call, with a state for each possibility.
#include <string.h>

#include "analysis/flow/assumed.h"
#include "analysis/flow/call.h"
#include "analysis/flow/effects.h"
#include "analysis/flow/loan.h"
#include "analysis/flow/resource.h"
#include "analysis/flow/stance.h"
#include "analysis/flow/story.h"

enum {
    PATHS_ON_STACK = 64,
    MAX_SPLITS = 6
};

static void copy_fork(Solver *solver, Fork *to, const Fork *from) {
    to->state = solver_clone(solver, from->state);
    to->result = from->result;
    memcpy(to->active, from->active, sizeof to->active);
    to->unifier.doubted = false;
    to->unifier.count = from->unifier.count;
    to->unifier.unnamed = from->unifier.unnamed;
    memcpy(to->unifier.bindings, from->unifier.bindings, from->unifier.count * sizeof(Binding));
}

// Forks share symbol ids only for what existed before they parted, and the call changes what paths denote.
static void read_early(Solver *solver, State *state, const Call *call, PathId path, bool is_place) {
    while (path && (call->paths[path].is_late || is_place)) {
        const Path *own = call_path(call, path);
        is_place = own->kind == PATH_NEW;
        path = own->parent;
    }
    if (path)
        call_value(solver, state, call, NULL, path);
}

static void read_paths(Solver *solver, State *state, const Call *call, const bool *is_possible) {
    const Contract *contract = call->contract;
    EACH_CLAUSE(clause, contract) {
        if (!is_possible[clause->group] || (clause->kind == CLAUSE_USES && !clause->group))
            continue;
        bool is_place =
            (clause_assigns(clause) || (clause->kind == CLAUSE_CHANGES && !(clause->flags & CLAUSE_WHOLE))) &&
            call_path(call, clause->a)->kind == PATH_LOAD;
        read_early(solver, state, call, clause->a, is_place);
        read_early(solver, state, call, clause->b, false);
        read_early(solver, state, call, clause->c, false);
        for (uint32_t i = 0; i < clause->argument_count; i++)
            read_early(solver, state, call, contract->arguments[clause->first_argument + i], false);
    }
}

static bool only_uses(const Contract *contract, uint32_t group) {
    EACH_CLAUSE(clause, contract)
        if (clause->group == group && clause->kind != CLAUSE_USES)
            return false;
    return true;
}

static bool pass_tests(Solver *solver, const Call *call, Fork *fork, uint32_t group) {
    EACH_CLAUSE(clause, call->contract) {
        if (clause->kind != CLAUSE_IS || clause->group != group || call->paths[clause->a].is_late)
            continue;
        call_focus(solver, call, clause, clause->a);
        SymId id =
            stance_of(solver, fork->state, call_value(solver, fork->state, call, fork, clause->a), clause);
        if (!stance_test(solver, fork->state, id, call_term(solver, fork->state, call, clause->from),
                         &fork->unifier))
            return false;
    }
    return true;
}

typedef struct Splitter {
    Solver *solver;
    const Call *call;
    CallNext *next;
    void *context;
} Splitter;

// There are too many conditions to try each both ways, so this group may or may not apply.
static void apply_in_doubt(Solver *solver, const Call *call, Fork *fork, uint32_t group) {
    EACH_CLAUSE(clause, call->contract) {
        if (clause->group != group || clause->kind == CLAUSE_USES)
            continue;
        call_focus(solver, call, clause, clause->a);
        story_doubt(solver, "'%s' has too many conditions to follow what it does to '%s'", call->name,
                    story_subject(solver));
        if (call->paths[clause->a].is_late)
            continue;
        Value value = call_value(solver, fork->state, call, fork, clause->a);
        if (clause->kind == CLAUSE_KILL)
            resource_maybe_kill(solver, fork->state, value, false);
        else if (clause_assigns(clause))
            heap_blur(solver, fork->state,
                      (Region){call_place(solver, fork->state, call, fork, clause->a), 1}, false);
        else
            heap_forget(solver, fork->state, (Region){value, 0}, 0);
        if (clause->b && !call->paths[clause->b].is_late)
            heap_hand_on(solver, fork->state, call_value(solver, fork->state, call, fork, clause->b));
    }
}

static bool acquires_by_argument(const Call *call, uint32_t group) {
    const Contract *contract = call->contract;
    const Group *own = &contract->groups[group];
    bool is_by_argument = false;
    for (uint32_t i = 0; i < own->condition_count; i++) {
        PathId tested = contract->conditions[own->first_condition + i].left;
        is_by_argument |= !call->paths[tested].is_late && call->paths[tested].before.sym >= SYM_FIRST &&
                          call_path(call, tested)->kind == PATH_PARAMETER;
    }
    EACH_CLAUSE(clause, contract)
        if (clause->group == group && clause->kind == CLAUSE_KILL)
            return false;
    EACH_CLAUSE(clause, contract)
        if (is_by_argument && clause->group == group && clause->kind == CLAUSE_FRESH &&
            (clause->flags & CLAUSE_RECLAIMED))
            return true;
    return false;
}

// Something is learnt only if a single condition is open. Returns false if the group must apply.
static bool assume_not(Solver *solver, const Call *call, Fork *fork, const Group *group) {
    Test open = {0};
    uint32_t count = 0;
    for (uint32_t i = 0; i < group->condition_count; i++) {
        Test test = call_condition(solver, fork->state, call, fork,
                                   &call->contract->conditions[group->first_condition + i]);
        if (facts_decide(fork->state, test) != TRUTH_TRUE) {
            open = test;
            count++;
        }
    }
    return count != 1 || facts_assume(solver, fork->state, test_negated(open));
}

static void split_from(const Splitter *splitter, Fork *fork, uint32_t group, int splits) {
    Solver *solver = splitter->solver;
    const Call *call = splitter->call;
    const Contract *contract = call->contract;
    for (; group < contract->group_count; group++) {
        const Group *own = &contract->groups[group];
        if (own->kind != GROUP_WHEN || only_uses(contract, group))
            continue;
        Truth truth = call_decide(solver, fork->state, call, fork, group);
        if (truth == TRUTH_TRUE)
            bit_set(fork->active, group);
        if (truth == TRUTH_EITHER && splits == MAX_SPLITS)
            apply_in_doubt(solver, call, fork, group);
        if (truth != TRUTH_EITHER || splits == MAX_SPLITS)
            continue;
        Fork holding;
        copy_fork(solver, &holding, fork);
        bit_set(holding.active, group);
        holding.state->assumes_argument |= acquires_by_argument(call, group);
        if (call_assume(solver, holding.state, call, &holding, group))
            split_from(splitter, &holding, group + 1, ++splits);
        else
            state_drop(solver->pool, holding.state);
        if (!assume_not(solver, call, fork, own)) {
            state_drop(solver->pool, fork->state);
            return;
        }
    }
    splitter->next(solver, call, fork, splitter->context);
}

void call_split(Solver *solver, const Call *call, Fork *fork, CallNext *next, void *context) {
    split_from(&(Splitter){solver, call, next, context}, fork, 1, 0);
}

static void after_split(Solver *solver, const Call *call, Fork *fork, void *out) {
    const Contract *contract = call->contract;
    for (uint32_t group = 0; group < contract->group_count; group++) {
        if (bit_test(fork->active, group) && contract->groups[group].kind != GROUP_OUTCOME &&
            !pass_tests(solver, call, fork, group)) {
            state_drop(solver->pool, fork->state);
            return;
        }
    }
    if (contract->group_count > 1 && !range_is(&call->first_result, 0) &&
        range_meets(&call->first_result, 0, 0)) {
        call_focus(solver, call, NULL, 0);
        story_result(solver, fork->state, call->name, fork->result);
    }
    for (uint32_t group = 1; solver->pass == PASS_REPLAY && group < contract->group_count; group++)
        if (contract->groups[group].kind == GROUP_ASSUME)
            fork->state->breaks_assumption =
                call_decide(solver, fork->state, call, fork, group) == TRUTH_FALSE;
    transfer_apply(solver, call, fork, out);
}

static bool enter_outcome(Solver *solver, const Call *call, Fork *fork, uint32_t group, bool tests,
                          States *out) {
    call_focus(solver, call, NULL, 0);
    if (!call_assume(solver, fork->state, call, fork, group) ||
        (tests && !pass_tests(solver, call, fork, group))) {
        state_drop(solver->pool, fork->state);
        return false;
    }
    bit_set(fork->active, group);
    needs_check(solver, call, fork, group);
    call_split(solver, call, fork, after_split, out);
    return true;
}

static void run_outcomes(Solver *solver, const Call *call, Fork *base, const bool *is_possible, States *out) {
    const Contract *contract = call->contract;
    uint32_t last = 0;
    bool has_outcomes = false;
    bool has_tests = false;
    for (uint32_t group = 1; group < contract->group_count; group++) {
        has_outcomes |= contract->groups[group].kind == GROUP_OUTCOME;
        last = contract->groups[group].kind == GROUP_OUTCOME && is_possible[group] ? group : last;
    }
    if (!has_outcomes) {
        call_split(solver, call, base, after_split, out);
        return;
    }
    EACH_CLAUSE(clause, contract)
        has_tests |= clause->kind == CLAUSE_IS;
    bool any = false;
    for (uint32_t group = 1; group < last + has_tests; group++) {
        if (contract->groups[group].kind != GROUP_OUTCOME || !is_possible[group])
            continue;
        Fork fork;
        copy_fork(solver, &fork, base);
        any |= enter_outcome(solver, call, &fork, group, true, out);
    }
    solver->stops |= !last;
    // A state that passes none of the callee's tests is a wrong state, which the needs will report.
    if (last && !(has_tests && any))
        enter_outcome(solver, call, base, last, !has_tests, out);
    else
        state_drop(solver->pool, base->state);
}

static void start_result(Solver *solver, const Call *call, Fork *fork) {
    State *state = fork->state;
    const Contract *contract = call->contract;
    bool is_pointer = call->flags & IR_POINTER;
    for (PathId id = 1; call->depth && id < contract->path_count; id++)
        is_pointer |= contract->paths[id].kind == PATH_RETURN && contract->paths[id].is_pointer;
    fork->result = value_of(sym_new(state, KIND_VALUE, is_pointer ? SYM_POINTER : 0));
    EACH_CLAUSE(clause, contract)
        if (clause->kind == CLAUSE_SETS && !clause->group && !(clause->flags & CLAUSE_MAYBE) &&
            contract->paths[clause->a].kind == PATH_RETURN)
            sym_at(state, fork->result.sym)->range = results_range(clause);
    for (uint32_t group = 1; group < contract->group_count; group++)
        if (contract->groups[group].kind == GROUP_ASSUME)
            assumed_restrict(solver, call, fork, group);
}

void call_apply(Solver *solver, State *state, Call *call, States *out) {
    const Contract *contract = call->contract;
    PathValue room[PATHS_ON_STACK];
    call_start_paths(solver, call, room, COUNT_OF(room));
    solver->steps += contract->clause_count / 4;
    loan_mind_call(state, call);
    Fork base;
    base.state = state;
    memset(base.active, 0, sizeof base.active);
    bit_set(base.active, 0);
    unify_start(&base.unifier);
    start_result(solver, call, &base);
    call->first_result = value_range(state, base.result);
    bool is_possible[UINT8_MAX + 1] = {0};
    uint32_t outcomes = 0;
    for (uint32_t group = 0; group < contract->group_count; group++) {
        const Group *own = &contract->groups[group];
        for (uint32_t i = 0; i < own->condition_count; i++) {
            read_early(solver, state, call, contract->conditions[own->first_condition + i].left, false);
            read_early(solver, state, call, contract->conditions[own->first_condition + i].right, false);
        }
        bool is_declared = own->kind == GROUP_WHEN && !only_uses(contract, group);
        is_possible[group] = is_declared || call_decide(solver, state, call, NULL, group) != TRUTH_FALSE;
        outcomes += own->kind == GROUP_OUTCOME && is_possible[group];
    }
    read_paths(solver, state, call, is_possible);
    call->has_alternatives = outcomes > 1;
    needs_check_kills(solver, state, call, is_possible);
    for (uint32_t group = 0; group < contract->group_count; group++)
        if (is_possible[group] && contract->groups[group].kind != GROUP_OUTCOME)
            needs_check(solver, call, &base, group);
    effects_of_call(solver, state, call);
    run_outcomes(solver, call, &base, is_possible, out);
    solver->call = NULL;
}
