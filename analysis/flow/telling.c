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

static PathId result_path(const Contract *contract) {
    for (PathId id = 1; id < contract->path_count; id++)
        if (contract->paths[id].kind == PATH_RETURN)
            return id;
    return 0;
}

static Range result_of(const Contract *contract, uint32_t group) {
    return allowed_by(contract, group, result_path(contract), 0, 0);
}

// Most callers test a result only for its sign.
static bool have_one_sign(const Contract *contract, uint32_t first, uint32_t second) {
    Range a = result_of(contract, first);
    Range b = result_of(contract, second);
    return (a.low > 0 && b.low > 0) || (a.high < 0 && b.high < 0) || range_overlap(&a, &b);
}

// As an iterator does, which frees itself at its end.
static bool takes_back(const Contract *contract, PathId place) {
    EACH_CLAUSE(clause, contract)
        if (clause->kind == CLAUSE_KILL && clause->a == place)
            return true;
    return false;
}

// The pointer that must be NULL for this outcome, unless the caller knows that it is. Or else 0.
static PathId needs_a_null(const State *state, const Call *call, uint32_t group) {
    const Contract *contract = call->contract;
    const Group *own = &contract->groups[group];
    for (uint32_t i = 0; i < own->condition_count; i++) {
        const Condition *condition = &contract->conditions[own->first_condition + i];
        Range range = value_range(state, call->paths[condition->left].before);
        if (condition->comparison == COMPARE_EQ && !condition->constant && !condition->right &&
            !condition->mask && contract->paths[condition->left].is_pointer &&
            contract->paths[condition->left].kind != PATH_RETURN &&
            (!range_is(&range, 0) || takes_back(contract, condition->left)))
            return condition->left;
    }
    return 0;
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
        // Two pointers are taken to be distinct, so a test of that tells a caller nothing that it would act
        // on.
        bool compares_pointers = condition->right && contract->paths[condition->left].is_pointer && path &&
                                 condition->left != path && condition->right != path;
        if (((kind == PATH_PARAMETER && !compares_pointers) ||
             (kind == PATH_RETURN && !is_count(call, taking, path))) &&
            !range_overlap(&a, &b))
            return true;
    }
    // The other outcome is a failure with a code of its own.
    Range taken = result_of(contract, taking);
    Range left = result_of(contract, leaving);
    if (path && left.low == left.high && left.high < 0 && taken.high >= 0 && !is_count(call, taking, path))
        return true;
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
    return is_stored || clause->kind == CLAUSE_OWNS || clause->kind == CLAUSE_HOLDS ? clause->b : 0;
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

// The callee turns down a null argument, and the caller has no reason to think that it passes one.
static bool is_defensive(const State *state, const Call *call, uint32_t group) {
    PathId pointer = needs_a_null(state, call, group);
    const Sym *sym = sym_at(state, call->paths[pointer].before.sym);
    if (call_path(call, pointer)->kind != PATH_PARAMETER || sym->born || sym->kind != KIND_VALUE)
        return false;
    EACH_CLAUSE(clause, call->contract)
        if (clause->group == group)
            return false;
    return true;
}

static bool tests_a_global(const Contract *contract, uint32_t group) {
    const Group *own = &contract->groups[group];
    for (uint32_t i = 0; i < own->condition_count; i++)
        if (contract->paths[call_root(contract, contract->conditions[own->first_condition + i].left)].kind ==
            PATH_GLOBAL)
            return true;
    return false;
}

// The callee may free its argument, and surely gives no sign of it, so no caller can go on using it.
static bool is_unsignalled(const Call *call, const Clause *clause, uint32_t other) {
    const Contract *contract = call->contract;
    if (clause->kind != CLAUSE_KILL || (clause->flags & CLAUSE_COUNTED) || !call_argument(call, clause->a) ||
        tests_a_global(contract, clause->group))
        return false;
    Range a = result_of(contract, clause->group);
    Range b = result_of(contract, other);
    return call->dst == IR_NO_REG || (call->flags & IR_DISCARDED) ||
           (a.low == a.high && range_is(&b, a.low)) ||
           (contract->paths[result_path(contract)].is_pointer && !range_meets(&a, 0, 0) &&
            !range_meets(&b, 0, 0));
}

static void tell_taking(const State *state, const Call *call, const Clause *clause, PathId path,
                        uint32_t other) {
    const Contract *contract = call->contract;
    if (also_takes(contract, other, clause, path))
        return;
    // A place that is overwritten shows that its old value has gone, but few callers look.
    const Clause *replacement = assignment(contract, clause->group, path);
    const Clause *otherwise = assignment(contract, other, path);
    bool is_shown = replacement && (!otherwise || otherwise->kind != replacement->kind);
    bool is_told = can_tell(call, clause->group, other, path);
    bool is_cleared = is_shown && replacement->kind != CLAUSE_FRESH;
    call->paths[path].is_in_doubt |= clause->kind != CLAUSE_KILL && is_defensive(state, call, other);
    call->paths[path].is_untold |= !is_told && !is_shown && !is_unsignalled(call, clause, other);
    call->paths[path].is_in_doubt |= is_told ? is_cleared && result_of(contract, other).low > 0 &&
                                                   have_one_sign(contract, clause->group, other)
                                             : !is_shown || is_cleared;
}

static bool writes_globals(const Contract *contract) {
    EACH_CLAUSE(clause, contract)
        if ((clause_assigns(clause) || clause->kind == CLAUSE_CHANGES) &&
            contract->paths[call_root(contract, clause->a)].kind == PATH_GLOBAL)
            return true;
    return contract->flags & (CONTRACT_OPAQUE | CONTRACT_CHANGES_GLOBALS);
}

// Negative, or 0 from a function that also returns 1.
static bool is_failure(const Contract *contract, const Range *result) {
    for (uint32_t group = 1; range_is(result, 0) && group < contract->group_count; group++) {
        Range other = result_of(contract, group);
        if (range_is(&other, 1))
            return true;
    }
    return result->high < 0;
}

static bool gives_in_doubt(const State *state, const Call *call, const Clause *clause, uint32_t other) {
    const Contract *contract = call->contract;
    const Clause *otherwise = assignment(contract, other, clause->a);
    if (otherwise && otherwise->kind == CLAUSE_FRESH)
        return false;
    bool is_result = contract->paths[clause->a].kind == PATH_RETURN;
    if (is_result && result_of(contract, other).high <= 0)
        return false;
    // It allocates only if it is given no buffer, and it may have been given one.
    if (needs_a_null(state, call, clause->group) && !needs_a_null(state, call, other) &&
        have_one_sign(contract, clause->group, other))
        return true;
    // A result that is the argument itself shows by comparison.
    if (is_result)
        return !(otherwise && otherwise->kind == CLAUSE_SAME &&
                 contract->paths[otherwise->b].kind == PATH_PARAMETER) &&
               !can_tell(call, clause->group, other, 0);
    if (!otherwise)
        return false;
    if (otherwise->kind != CLAUSE_SETS || otherwise->high > 0)
        return !can_tell(call, clause->group, other, 0);
    // The other leaves NULL. What tells them apart may be an error code in a global, or an iterator's
    // protocol.
    Range result = result_of(contract, clause->group);
    return !range_is_any(&result) && have_one_sign(contract, clause->group, other) &&
           (call->paths[clause->a].is_known || (writes_globals(contract) && is_failure(contract, &result)));
}

// Lazy initialisation: the filling outcome needs a size beside the place to be zero, or changes what it
// tests.
static bool fills_once(const Contract *contract, const Clause *filling, uint32_t other) {
    const Group *own = &contract->groups[filling->group];
    for (uint32_t i = 0; i < own->condition_count && !assignment(contract, other, filling->a); i++) {
        const Condition *test = &contract->conditions[own->first_condition + i];
        Range a = allowed_by(contract, filling->group, test->left, test->mask, test->right);
        Range b = allowed_by(contract, other, test->left, test->mask, test->right);
        if (contract->paths[test->left].kind != PATH_LOAD)
            continue;
        if (range_is(&a, 0) && !test->mask && !test->right && !contract->paths[test->left].is_pointer &&
            contract->paths[test->left].parent == contract->paths[filling->a].parent && !range_is(&b, 0))
            return true;
        if (!range_overlap(&a, &b) && (assignment(contract, filling->group, test->left) ||
                                       (test->right && assignment(contract, filling->group, test->right))))
            return true;
    }
    return false;
}

// An allocator that adds a header only in one mode is in the same mode when it releases the block.
static bool kills_the_start(const Call *call, uint32_t group, Value inside) {
    EACH_CLAUSE(clause, call->contract)
        if (clause->group == group && clause->kind == CLAUSE_KILL && inside.offset &&
            value_equal(call->paths[clause->a].before, value_of(inside.sym)))
            return true;
    return false;
}

static bool are_exclusive(const Contract *contract, uint32_t first, uint32_t second) {
    const Group *own = &contract->groups[first];
    for (uint32_t i = 0; i < own->condition_count; i++) {
        const Condition *test = &contract->conditions[own->first_condition + i];
        Range a = allowed_by(contract, first, test->left, test->mask, test->right);
        Range b = allowed_by(contract, second, test->left, test->mask, test->right);
        if (!range_overlap(&a, &b))
            return true;
    }
    return false;
}

static bool mentions_state(const Contract *contract, uint32_t group, const Clause *change) {
    EACH_CLAUSE(clause, contract)
        if (clause->group == group && (clause->kind == CLAUSE_CAP || clause->kind == CLAUSE_IS) &&
            clause->a == change->a && clause->to != term_any())
            return true;
    return false;
}

// As in 'if (threaded) unlock(m)', after a call that may have changed the switch since the lock was taken.
static bool tests_a_lost_switch(const State *state, const Call *call, uint32_t group) {
    const Contract *contract = call->contract;
    const Group *own = &contract->groups[group];
    for (uint32_t i = 0; i < own->condition_count; i++) {
        PathId tested = contract->conditions[own->first_condition + i].left;
        const Sym *sym = sym_at(state, call->paths[tested].before.sym);
        if (contract->paths[tested].kind == PATH_LOAD && !sym->origin && range_meets(&sym->range, 0, 0) &&
            call->paths[tested].before.sym != SYM_CONSTANT && !range_is(&sym->range, 0) &&
            contract->paths[call_root(contract, tested)].kind == PATH_GLOBAL)
            return true;
    }
    return false;
}

bool telling_is_hidden_change(const State *state, const Call *call, const Clause *clause,
                              const bool *is_possible) {
    const Contract *contract = call->contract;
    if (clause->kind != CLAUSE_CAP || !clause->to || clause->from == term_any() ||
        (clause->flags & CLAUSE_DECLARED) || call->paths[clause->a].is_late ||
        contract->groups[clause->group].kind != GROUP_OUTCOME || !is_possible[clause->group])
        return false;
    bool is_switched = tests_a_lost_switch(state, call, clause->group);
    if (!is_switched && call_path(call, clause->a)->kind == PATH_PARAMETER)
        return false;
    for (uint32_t other = 1; other < contract->group_count; other++)
        if (is_possible[other] && contract->groups[other].kind == GROUP_OUTCOME &&
            !mentions_state(contract, other, clause) &&
            (is_switched ||
             (!are_exclusive(contract, clause->group, other) && !can_tell(call, clause->group, other, 0))))
            return true;
    return false;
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
            if (takes) {
                tell_taking(state, call, clause, path, other);
                call->paths[path].is_other_layout |= kills_the_start(call, other, call->paths[path].before);
                continue;
            }
            call->paths[clause->a].is_maybe_new |= gives_in_doubt(state, call, clause, other);
            call->paths[clause->a].is_filled_once |= fills_once(contract, clause, other);
        }
    }
}
