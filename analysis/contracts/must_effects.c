// The must-effects of a contract: the few clauses that hold on every call, whichever outcome it takes.
#include "analysis/contracts/must_effects.h"

#include "analysis/base/bit.h"

static bool is_about(const Contract *contract, const Clause *clause, ClauseKind kind, uint32_t parameter) {
    if (clause->kind != kind || (clause->flags & (CLAUSE_MAYBE | CLAUSE_IN_PLACE)))
        return false;
    return kind == CLAUSE_FRESH ? contract->paths[clause->a].kind == PATH_RETURN && !clause->low
                                : contract_is_parameter(contract, clause->a, parameter);
}

static bool is_null_outcome(const Contract *contract, const Group *group, ClauseKind kind,
                            uint32_t parameter) {
    for (uint32_t i = 0; i < group->condition_count; i++) {
        const Condition *condition = &contract->conditions[group->first_condition + i];
        bool is_subject = kind == CLAUSE_FRESH ? contract->paths[condition->left].kind == PATH_RETURN
                                               : contract_is_parameter(contract, condition->left, parameter);
        if (is_subject && condition->comparison == COMPARE_EQ && !condition->constant && !condition->right &&
            !condition->mask)
            return true;
    }
    return false;
}

const Clause *must_effects_find(const Contract *contract, ClauseKind kind, uint32_t parameter) {
    const Clause *found = NULL;
    uint64_t groups[4] = {0};
    EACH_CLAUSE(clause, contract) {
        if (is_about(contract, clause, kind, parameter) &&
            contract->groups[clause->group].kind != GROUP_WHEN) {
            found = found ? found : clause;
            bit_set(groups, clause->group);
        }
    }
    for (uint32_t i = 1; found && found->group && i < contract->group_count; i++)
        if (contract->groups[i].kind == GROUP_OUTCOME && !bit_test(groups, i) &&
            !is_null_outcome(contract, &contract->groups[i], kind, parameter))
            return NULL;
    return kind == CLAUSE_CAP && found && found->group ? NULL : found;
}

void must_effects_add(ContractBuilder *builder, const Contract *contract, Clause clause) {
    clause.group = 0;
    clause.witness = (Witness){0};
    clause.a = builder_path(builder, contract->paths[clause.a]);
    builder_clause(builder, clause);
}
