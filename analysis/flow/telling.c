// A callee may take a resource, or give one, on some of its paths only. That counts as certain only if the
// caller can tell which path was taken.
#include "analysis/flow/call.h"

static Range allowed_by(const Contract *contract, uint32_t group, PathId path, int32_t mask, PathId right) {
    Range range = range_any();
    const Group *own = &contract->groups[group];
    for (uint32_t i = 0; i < own->condition_count; i++) {
        const Condition *condition = &contract->conditions[own->first_condition + i];
        int32_t value = condition->constant;
        if (condition->left != path || condition->mask != mask || condition->right != right)
            continue;
        if (condition->comparison == COMPARE_NE)
            range_exclude(&range, value, value);
        else if (condition->comparison == COMPARE_LT || condition->comparison == COMPARE_GT)
            range_exclude(&range, condition->comparison == COMPARE_LT ? value : INT32_MIN,
                          condition->comparison == COMPARE_LT ? INT32_MAX : value);
        else
            range_limit(&range, condition->comparison == COMPARE_LE ? INT32_MIN : value,
                        condition->comparison == COMPARE_GE ? INT32_MAX : value);
    }
    return range;
}

static const Clause *assignment(const Contract *contract, uint32_t group, PathId place) {
    EACH_CLAUSE(clause, contract)
        if (clause->group == group && clause->a == place && clause_assigns(clause))
            return clause;
    return NULL;
}

static bool tests_a_member_of(const Contract *contract, uint32_t group, PathId path) {
    const Group *own = &contract->groups[group];
    for (uint32_t i = 0; i < own->condition_count; i++)
        if (contract->paths[contract->conditions[own->first_condition + i].left].parent == path)
            return true;
    return false;
}

static bool is_count(const Call *call, uint32_t group, PathId path) {
    return (call->flags & IR_DISCARDED) && tests_a_member_of(call->contract, group, path);
}

// By its arguments, by the result, or by a flag that the callee stores.
static bool can_tell(const Call *call, uint32_t taking, uint32_t leaving, PathId path) {
    const Contract *contract = call->contract;
    PathId block = contract->paths[path].kind == PATH_OFFSET ? contract->paths[path].parent : path;
    const Group *own = &contract->groups[taking];
    for (uint32_t i = 0; i < own->condition_count; i++) {
        const Condition *condition = &contract->conditions[own->first_condition + i];
        uint8_t kind = contract->paths[condition->left].kind;
        Range a = allowed_by(contract, taking, condition->left, condition->mask, condition->right);
        Range b = allowed_by(contract, leaving, condition->left, condition->mask, condition->right);
        if ((kind == PATH_PARAMETER || (kind == PATH_RETURN && !is_count(call, taking, path))) &&
            !range_overlap(&a, &b))
            return true;
    }
    EACH_CLAUSE(clause, contract) {
        const Clause *other = clause->group == taking && clause_assigns(clause)
                                  ? assignment(contract, leaving, clause->a)
                                  : NULL;
        if (other && contract->paths[clause->a].kind == PATH_RETURN && !is_count(call, taking, path) &&
            other->kind == CLAUSE_SAME && other->b == block &&
            (clause->kind != CLAUSE_SAME || clause->b != block))
            return true;
        if (other && clause->kind == CLAUSE_SETS && other->kind == CLAUSE_SETS &&
            contract->paths[clause->a].parent != path &&
            (clause->high < other->low || other->high < clause->low))
            return true;
    }
    return false;
}

static PathId taken_by(const Contract *contract, const Clause *clause) {
    if (clause->kind == CLAUSE_KILL || clause->kind == CLAUSE_KEEPS || clause->kind == CLAUSE_FORGETS)
        return clause->a;
    bool is_stored = clause->kind == CLAUSE_SAME && contract->paths[clause->a].kind != PATH_RETURN;
    return is_stored || clause->kind == CLAUSE_OWNS ? clause->b : 0;
}

static bool also_takes(const Contract *contract, uint32_t group, const Clause *taking, PathId path) {
    for (PathId above = path; above; above = contract->paths[above].parent) {
        Range range = allowed_by(contract, group, above, 0, 0);
        if (range.high <= 0)
            return true;
    }
    EACH_CLAUSE(clause, contract)
        if (clause->group == group && taken_by(contract, clause) == path &&
            (taking->kind != CLAUSE_KILL || (clause->kind == CLAUSE_KILL && !(clause->flags & CLAUSE_MAYBE))))
            return true;
    return false;
}

static void tell_taking(const Call *call, const Clause *clause, PathId path, uint32_t other) {
    const Contract *contract = call->contract;
    if (also_takes(contract, other, clause, path) || can_tell(call, clause->group, other, path))
        return;
    // A place that is overwritten shows that its old value has gone, but few callers look.
    const Clause *replacement = assignment(contract, clause->group, path);
    const Clause *otherwise = assignment(contract, other, path);
    bool is_shown = replacement && (!otherwise || otherwise->kind != replacement->kind);
    call->paths[path].is_untold |= !is_shown;
    call->paths[path].is_in_doubt |= !is_shown || replacement->kind != CLAUSE_FRESH;
}

static void tell_giving(const Call *call, const Clause *clause, uint32_t other) {
    const Contract *contract = call->contract;
    const Clause *otherwise = assignment(contract, other, clause->a);
    bool is_result = contract->paths[clause->a].kind == PATH_RETURN;
    bool is_nothing = is_result ? allowed_by(contract, other, clause->a, 0, 0).high <= 0
                                : otherwise && otherwise->kind == CLAUSE_SETS && otherwise->high <= 0;
    // A result that is the argument itself shows by comparison, and a place that is left alone keeps what it
    // had.
    bool is_shown = is_result ? otherwise && otherwise->kind == CLAUSE_SAME &&
                                    contract->paths[otherwise->b].kind == PATH_PARAMETER
                              : !otherwise;
    if (!is_nothing && !is_shown && !(otherwise && otherwise->kind == CLAUSE_FRESH) &&
        !can_tell(call, clause->group, other, 0))
        call->paths[clause->a].is_maybe_new = true;
}

void telling_find(const State *state, const Call *call, const bool *is_possible) {
    const Contract *contract = call->contract;
    EACH_CLAUSE(clause, contract) {
        if (contract->groups[clause->group].kind != GROUP_OUTCOME || !is_possible[clause->group] ||
            (clause->flags & (CLAUSE_DECLARED | CLAUSE_MAYBE)))
            continue;
        PathId path = taken_by(contract, clause);
        bool takes =
            path && (clause->kind == CLAUSE_KILL ||
                     (sym_at(state, value_object(state, call->paths[path].before))->flags & SYM_OWED));
        bool gives = clause->kind == CLAUSE_FRESH && clause_assigns(clause);
        for (uint32_t other = 1; (takes || gives) && other < contract->group_count; other++) {
            if (!is_possible[other] || contract->groups[other].kind != GROUP_OUTCOME ||
                other == clause->group)
                continue;
            if (takes)
                tell_taking(call, clause, path, other);
            else
                tell_giving(call, clause, other);
        }
    }
}
