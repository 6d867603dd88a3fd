// Reads a contract's paths, conditions and terms in the caller's state.
//
// Invariant: a path that exists before the call is read once, before the call changes anything, and then
// remembered. Reading recurses only to a path's parent, which has a lower index.
#include "analysis/domain/memory/actuals.h"

#include <string.h>

#include "analysis/domain/memory/expression.h"
#include "analysis/domain/memory/heap.h"
#include "analysis/ir/layout.h"

Value actuals_place(Domain *domain, State *state, const Call *call, const Fork *fork, PathId path) {
    const Path *own = call_path(call, path);
    if (call_path(call, own->parent)->kind == PATH_DEEP)
        return VALUE_UNKNOWN;
    Value base = actuals_value(domain, state, call, fork, own->parent);
    return base.sym < SYM_FIRST ? VALUE_UNKNOWN : value_plus(base, own->offset);
}

static Value load(Domain *domain, State *state, const Call *call, const Fork *fork, PathId path) {
    Value at = actuals_place(domain, state, call, fork, path);
    const Sym *object = sym_at(state, value_object(state, at));
    if (at.sym < SYM_FIRST || sym_is_nothing(object) || sym_is_killed(object))
        return VALUE_UNKNOWN;
    Value value = heap_load(domain, state, at, call_path(call, path)->is_pointer);
    AccessPath *access_path = domain_path_of(domain, sym_at(state, value.sym));
    if (access_path->kind == PATH_LOAD && !access_path->name &&
        access_path->offset == call_path(call, path)->offset)
        access_path->name = call_path(call, path)->name;
    return value;
}

static Value element(Domain *domain, State *state, const Call *call, const Fork *fork, const Path *path) {
    Value array = actuals_value(domain, state, call, fork, path->parent);
    const Argument *index = call_index_of(call, path);
    if (array.sym < SYM_FIRST || !index)
        return VALUE_UNKNOWN;
    const AccessPath *owner = domain_path_of(domain, sym_at(state, array.sym));
    uint32_t extent =
        layout_array_at(owner->home->unit, owner->type, array.offset, (uint32_t)element_size(path), NULL)
            .size;
    return expression_element(state, array, index->value, element_size(path), extent);
}

static Value evaluate(Domain *domain, State *state, const Call *call, const Fork *fork, PathId id) {
    const Path *path = call_path(call, id);
    const Argument *arg = call_argument(call, id);
    switch (path->kind) {
    case PATH_PARAMETER:
        return arg ? arg->value : VALUE_UNKNOWN;
    case PATH_RETURN:
        if (call->flags & IR_AGGREGATE)
            return call->object;
        return fork ? fork->result : VALUE_UNKNOWN;
    case PATH_SELF:
        return call->self;
    case PATH_GLOBAL:
        return value_of(sym_of_access_path(state, &domain->access_paths, domain_global(domain, path->name)));
    case PATH_LOAD:
        return load(domain, state, call, fork, id);
    case PATH_NEW:
        return load(domain, state, call, fork, path->parent);
    case PATH_OFFSET:
        return value_plus(actuals_value(domain, state, call, fork, path->parent), path->offset);
    case PATH_ELEMENT:
        return element(domain, state, call, fork, path);
    case PATH_DEEP:
        return actuals_value(domain, state, call, fork, path->parent);
    default:
        return VALUE_UNKNOWN;
    }
}

Value actuals_value(Domain *domain, State *state, const Call *call, const Fork *fork, PathId path) {
    PathValue *known = &call->paths[path];
    if (known->is_late)
        return fork ? evaluate(domain, state, call, fork, path) : VALUE_UNKNOWN;
    if (!known->is_known) {
        known->before = evaluate(domain, state, call, NULL, path);
        known->is_known = true;
    }
    return known->before;
}

Region actuals_region(Domain *domain, State *state, const Call *call, const Fork *fork, PathId path,
                      int32_t size) {
    const Argument *arg =
        call_argument(call, call_path(call, path)->kind == PATH_DEEP ? call_path(call, path)->parent : path);
    uint32_t extent = arg ? arg->extent : 0;
    return (Region){actuals_value(domain, state, call, fork, path), size > 0 ? (uint32_t)size : extent};
}

typedef struct Instance {
    const Domain *domain;
    const State *state;
    const Call *call;
} Instance;

static const Term *argument_term(const Instance *instance, const Argument *arg) {
    const Domain *domain = instance->domain;
    Value value = expression_settled(instance->state, arg->value);
    const Sym *sym = sym_at(instance->state, value.sym);
    const AccessPath *access_path = domain_path_of(domain, sym_at(instance->state, arg->value.sym));
    if (access_path->kind == PATH_PARAMETER && !arg->value.offset &&
        (value.sym != SYM_CONSTANT || domain->declared))
        return term_make(TERM_PARAMETER, access_path->name, access_path->offset, NULL, 0);
    if (value.sym == SYM_CONSTANT) {
        bool is_name = arg->is_written_constant && *arg->text > '9' && !strpbrk(arg->text, " (|+-<");
        return term_make(TERM_INTEGER, is_name ? atom_of(arg->text) : NULL, value.offset, NULL, 0);
    }
    if (sym->kind == KIND_STATIC && sym->number && !value.offset)
        return term_make(TERM_STRING, atom_of(domain_literal(domain, sym->number)), 0, NULL, 0);
    return term_any();
}

static const Term *instantiate(void *context, const Term *term) {
    const Instance *instance = context;
    if (term->kind == TERM_VARIABLE)
        return unify_variable(UNIFY_CALL_VARIABLES + term->number,
                              term->count ? unify_map(term->args[0], instantiate, context) : NULL);
    if (term->kind != TERM_PARAMETER)
        return NULL;
    bool is_passed = (uint32_t)term->number < instance->call->count;
    return is_passed ? argument_term(instance, &instance->call->args[term->number]) : term_any();
}

const Term *actuals_term(Domain *domain, const State *state, const Call *call, const Term *term) {
    for (uint32_t i = 0; term && term_contains(term, TERM_PARAMETER) && i < call->count; i++)
        domain->precision.wants_exact |=
            call->args[i].value.sym >= SYM_FIRST && !sym_at(state, call->args[i].value.sym)->access_path;
    return term ? unify_map(term, instantiate, &(Instance){domain, state, call}) : NULL;
}

Constraint actuals_condition(Domain *domain, State *state, const Call *call, const Fork *fork,
                             const Condition *condition) {
    Value left = actuals_value(domain, state, call, fork, condition->left);
    if (condition->mask && left.sym != SYM_UNKNOWN)
        left = expression_binary(domain, state, IR_AND, false, left, value_constant(condition->mask));
    Value right =
        condition->right ? actuals_value(domain, state, call, fork, condition->right) : value_constant(0);
    return (Constraint){condition->comparison, false, left, value_plus(right, condition->constant)};
}

Truth actuals_decide(Domain *domain, State *state, const Call *call, const Fork *fork, uint32_t group) {
    const Group *own = &call->contract->groups[group];
    Truth all = TRUTH_TRUE;
    for (uint32_t i = 0; i < own->condition_count; i++) {
        const Condition *condition = &call->contract->conditions[own->first_condition + i];
        Truth truth = constraint_decide(state, actuals_condition(domain, state, call, fork, condition));
        if (truth == TRUTH_FALSE)
            return truth;
        all = truth == TRUTH_EITHER ? truth : all;
    }
    return all;
}

bool actuals_assume(Domain *domain, State *state, const Call *call, const Fork *fork, uint32_t group) {
    const Group *own = &call->contract->groups[group];
    for (uint32_t i = 0; i < own->condition_count; i++) {
        const Condition *condition = &call->contract->conditions[own->first_condition + i];
        if (!constraint_assume(domain, state, actuals_condition(domain, state, call, fork, condition)))
            return false;
    }
    return true;
}
