// Splits a state by the WHEN groups of a contract.
//
// Each condition that the state does not decide is tried both ways. Past MAX_SPLITS, what a group speaks of
// is havocked, so that neither way is claimed. Each recursion starts at a later group.
#include "analysis/domain/memory/groups.h"

#include <string.h>

#include "analysis/domain/memory/actuals.h"
#include "analysis/domain/memory/escape.h"
#include "analysis/domain/memory/havoc.h"
#include "analysis/domain/memory/resource.h"

void groups_copy_fork(Domain *domain, Fork *to, const Fork *from) {
    to->state = domain_clone(domain, from->state);
    to->result = from->result;
    memcpy(to->active, from->active, sizeof to->active);
    to->unifier.doubted = false;
    to->unifier.count = from->unifier.count;
    to->unifier.unnamed = from->unifier.unnamed;
    memcpy(to->unifier.bindings, from->unifier.bindings, from->unifier.count * sizeof(Binding));
}

bool groups_only_uses(const Contract *contract, uint32_t group) {
    EACH_CLAUSE(clause, contract)
        if (clause->group == group && clause->kind != CLAUSE_USES)
            return false;
    return true;
}

typedef struct Splitter {
    Domain *domain;
    const Call *call;
    GroupsNext *next;
    void *context;
} Splitter;

// There are too many conditions to try each both ways, so this group may or may not apply.
static void apply_in_doubt(Domain *domain, const Call *call, Fork *fork, uint32_t group) {
    EACH_CLAUSE(clause, call->contract) {
        if (clause->group != group || clause->kind == CLAUSE_USES)
            continue;
        cursor_focus(domain, call, clause, clause->a);
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_CONDITIONS, .name = call->name});
        if (call->paths[clause->a].is_late)
            continue;
        Value value = actuals_value(domain, fork->state, call, fork, clause->a);
        if (clause->kind == CLAUSE_KILL)
            resource_maybe_kill(domain, fork->state, value, false);
        else if (clause_assigns(clause))
            havoc_region(domain, fork->state,
                         (Region){actuals_place(domain, fork->state, call, fork, clause->a), 1}, false);
        else
            havoc_by_unknown_code(domain, fork->state, (Region){value, 0}, 0);
        if (clause->b && !call->paths[clause->b].is_late)
            escape_value(domain, fork->state, actuals_value(domain, fork->state, call, fork, clause->b));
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
static bool assume_not(Domain *domain, const Call *call, Fork *fork, const Group *group) {
    Constraint open = {0};
    uint32_t count = 0;
    for (uint32_t i = 0; i < group->condition_count; i++) {
        Constraint test = actuals_condition(domain, fork->state, call, fork,
                                            &call->contract->conditions[group->first_condition + i]);
        if (constraint_decide(fork->state, test) != TRUTH_TRUE) {
            open = test;
            count++;
        }
    }
    return count != 1 || constraint_assume(domain, fork->state, constraint_negated(open));
}

static void split_from(const Splitter *splitter, Fork *fork, uint32_t group, int splits) {
    Domain *domain = splitter->domain;
    const Call *call = splitter->call;
    const Contract *contract = call->contract;
    for (; group < contract->group_count; group++) {
        const Group *own = &contract->groups[group];
        if (own->kind != GROUP_WHEN || groups_only_uses(contract, group))
            continue;
        Truth truth = actuals_decide(domain, fork->state, call, fork, group);
        if (truth == TRUTH_TRUE)
            bit_set(fork->active, group);
        if (truth == TRUTH_EITHER && splits == MAX_SPLITS)
            apply_in_doubt(domain, call, fork, group);
        if (truth != TRUTH_EITHER || splits == MAX_SPLITS)
            continue;
        Fork holding;
        groups_copy_fork(domain, &holding, fork);
        bit_set(holding.active, group);
        holding.state->assumes_argument |= acquires_by_argument(call, group);
        if (actuals_assume(domain, holding.state, call, &holding, group))
            split_from(splitter, &holding, group + 1, ++splits);
        else
            state_drop(domain->pool, holding.state);
        if (!assume_not(domain, call, fork, own)) {
            state_drop(domain->pool, fork->state);
            return;
        }
    }
    splitter->next(splitter->context, call, fork);
}

void groups_split(Domain *domain, const Call *call, Fork *fork, GroupsNext *next, void *context) {
    split_from(&(Splitter){domain, call, next, context}, fork, 1, 0);
}
