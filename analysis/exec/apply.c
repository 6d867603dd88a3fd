// Applies a contract at a call, whether it was written, modelled or inferred.
//
// It reads the contract's paths, checks the preconditions, and forks the state for each outcome and each WHEN
// that can hold. transfer.c then runs the clauses of each fork.
#include "analysis/exec/apply.h"

#include <string.h>

#include "analysis/checkers/checkers.h"
#include "analysis/domain/context/policy.h"
#include "analysis/domain/context/trace.h"
#include "analysis/domain/memory/actuals.h"
#include "analysis/domain/memory/groups.h"
#include "analysis/domain/memory/typestate.h"
#include "analysis/exec/assumed.h"
#include "analysis/exec/postconditions.h"
#include "analysis/exec/preconditions.h"
#include "analysis/exec/transfer.h"

enum {
    PATHS_ON_STACK = 64,
};

// Forks share symbol ids only for what existed before they parted, and the call changes what paths denote.
static void read_early(Domain *domain, State *state, const Call *call, PathId path, bool is_place) {
    while (path && (call->paths[path].is_late || is_place)) {
        const Path *own = call_path(call, path);
        is_place = own->kind == PATH_NEW;
        path = own->parent;
    }
    if (path)
        actuals_value(domain, state, call, NULL, path);
}

static void read_paths(Domain *domain, State *state, const Call *call, const bool *is_possible) {
    const Contract *contract = call->contract;
    EACH_CLAUSE(clause, contract) {
        if (!is_possible[clause->group] || (clause->kind == CLAUSE_USES && !clause->group))
            continue;
        bool is_place =
            (clause_assigns(clause) || (clause->kind == CLAUSE_CHANGES && !(clause->flags & CLAUSE_WHOLE))) &&
            call_path(call, clause->a)->kind == PATH_LOAD;
        read_early(domain, state, call, clause->a, is_place);
        read_early(domain, state, call, clause->b, false);
        read_early(domain, state, call, clause->c, false);
        for (uint32_t i = 0; i < clause->argument_count; i++)
            read_early(domain, state, call, contract->arguments[clause->first_argument + i], false);
    }
}

static bool pass_tests(Domain *domain, const Call *call, Fork *fork, uint32_t group) {
    EACH_CLAUSE(clause, call->contract) {
        if (clause->kind != CLAUSE_IS || clause->group != group || call->paths[clause->a].is_late)
            continue;
        cursor_focus(domain, call, clause, clause->a);
        SymId id = typestate_of(domain, fork->state,
                                actuals_value(domain, fork->state, call, fork, clause->a), clause);
        if (!typestate_test(domain, fork->state, id, actuals_term(domain, fork->state, call, clause->from),
                            &fork->unifier))
            return false;
    }
    return true;
}

typedef struct Onward {
    Executor *exec;
    States *out;
} Onward;

static void after_split(void *context, const Call *call, Fork *fork) {
    const Onward *onward = context;
    Executor *exec = onward->exec;
    Domain *domain = exec->domain;
    const Contract *contract = call->contract;
    for (uint32_t group = 0; group < contract->group_count; group++) {
        if (bit_test(fork->active, group) && contract->groups[group].kind != GROUP_OUTCOME &&
            !pass_tests(domain, call, fork, group)) {
            state_drop(domain->pool, fork->state);
            return;
        }
    }
    if (contract->group_count > 1 && !range_is(&call->first_result, 0) &&
        range_meets(&call->first_result, 0, 0)) {
        cursor_focus(domain, call, NULL, 0);
        trace_result(domain, fork->state, call->name, fork->result);
    }
    for (uint32_t group = 1; domain->pass == PASS_REPLAY && group < contract->group_count; group++)
        if (contract->groups[group].kind == GROUP_ASSUME)
            fork->state->breaks_assumption =
                actuals_decide(domain, fork->state, call, fork, group) == TRUTH_FALSE;
    transfer_apply(exec, call, fork, onward->out);
}

static bool enter_outcome(Executor *exec, const Call *call, Fork *fork, uint32_t group, bool tests,
                          States *out) {
    Domain *domain = exec->domain;
    cursor_focus(domain, call, NULL, 0);
    if (!actuals_assume(domain, fork->state, call, fork, group) ||
        (tests && !pass_tests(domain, call, fork, group))) {
        state_drop(domain->pool, fork->state);
        return false;
    }
    bit_set(fork->active, group);
    preconditions_check(exec, call, fork, group);
    groups_split(domain, call, fork, after_split, &(Onward){exec, out});
    return true;
}

static void run_outcomes(Executor *exec, const Call *call, Fork *base, const bool *is_possible, States *out) {
    Domain *domain = exec->domain;
    const Contract *contract = call->contract;
    uint32_t last = 0;
    bool has_outcomes = false;
    bool has_tests = false;
    for (uint32_t group = 1; group < contract->group_count; group++) {
        has_outcomes |= contract->groups[group].kind == GROUP_OUTCOME;
        last = contract->groups[group].kind == GROUP_OUTCOME && is_possible[group] ? group : last;
    }
    if (!has_outcomes) {
        groups_split(domain, call, base, after_split, &(Onward){exec, out});
        return;
    }
    EACH_CLAUSE(clause, contract)
        has_tests |= clause->kind == CLAUSE_IS;
    bool any = false;
    for (uint32_t group = 1; group < last + has_tests; group++) {
        if (contract->groups[group].kind != GROUP_OUTCOME || !is_possible[group])
            continue;
        Fork fork;
        groups_copy_fork(domain, &fork, base);
        any |= enter_outcome(exec, call, &fork, group, true, out);
    }
    domain->modref.stops |= !last;
    // A state that passes none of the callee's tests is a wrong state, which the needs will report.
    if (last && !(has_tests && any))
        enter_outcome(exec, call, base, last, !has_tests, out);
    else
        state_drop(domain->pool, base->state);
}

static void start_result(Domain *domain, const Call *call, Fork *fork) {
    State *state = fork->state;
    const Contract *contract = call->contract;
    bool is_pointer = call->flags & IR_POINTER;
    for (PathId id = 1; call->depth && id < contract->path_count; id++)
        is_pointer |= contract->paths[id].kind == PATH_RETURN && contract->paths[id].is_pointer;
    fork->result = value_of(sym_new(state, KIND_VALUE, is_pointer ? SYM_POINTER : 0));
    EACH_CLAUSE(clause, contract)
        if (clause->kind == CLAUSE_SETS && !clause->group && !(clause->flags & CLAUSE_MAYBE) &&
            contract->paths[clause->a].kind == PATH_RETURN)
            sym_at(state, fork->result.sym)->range = postconditions_range(clause);
    for (uint32_t group = 1; group < contract->group_count; group++)
        if (contract->groups[group].kind == GROUP_ASSUME)
            assumed_restrict(domain, call, fork, group);
}

void apply_contract(Executor *exec, State *state, Call *call, States *out) {
    Domain *domain = exec->domain;
    const Contract *contract = call->contract;
    PathValue room[PATHS_ON_STACK];
    call_start_paths(domain, call, room, COUNT_OF(room));
    domain->steps += contract->clause_count / 4;
    if (state->thread_argument && policy_may_join_a_thread(state, call))
        state->thread_argument = NULL;
    Fork base;
    base.state = state;
    memset(base.active, 0, sizeof base.active);
    bit_set(base.active, 0);
    unify_start(&base.unifier);
    start_result(domain, call, &base);
    call->first_result = value_range(state, base.result);
    bool is_possible[UINT8_MAX + 1] = {0};
    uint32_t outcomes = 0;
    for (uint32_t group = 0; group < contract->group_count; group++) {
        const Group *own = &contract->groups[group];
        for (uint32_t i = 0; i < own->condition_count; i++) {
            read_early(domain, state, call, contract->conditions[own->first_condition + i].left, false);
            read_early(domain, state, call, contract->conditions[own->first_condition + i].right, false);
        }
        bool is_declared = own->kind == GROUP_WHEN && !groups_only_uses(contract, group);
        is_possible[group] = is_declared || actuals_decide(domain, state, call, NULL, group) != TRUTH_FALSE;
        outcomes += own->kind == GROUP_OUTCOME && is_possible[group];
    }
    read_paths(domain, state, call, is_possible);
    call->has_alternatives = outcomes > 1;
    preconditions_check_kills(exec->checking, state, call, is_possible);
    for (uint32_t group = 0; group < contract->group_count; group++)
        if (is_possible[group] && contract->groups[group].kind != GROUP_OUTCOME)
            preconditions_check(exec, call, &base, group);
    checkers_call(exec->checking, state, call);
    run_outcomes(exec, call, &base, is_possible, out);
    domain->at.call = NULL;
}
