// Reads a contract's paths, conditions and terms in the caller's state.
#include <string.h>

#include "analysis/flow/call.h"
#include "analysis/flow/layout.h"

void call_start_paths(Solver *solver, Call *call, PathValue *room, uint32_t room_count) {
    const Contract *contract = call->contract;
    call->paths = contract->path_count <= room_count
                      ? room
                      : arena_alloc(solver->arena, contract->path_count * sizeof *room);
    for (PathId id = 0; id < contract->path_count; id++) {
        const Path *path = &contract->paths[id];
        bool is_late =
            path->kind == PATH_RETURN || path->kind == PATH_NEW || (id && call->paths[path->parent].is_late);
        call->paths[id] = (PathValue){.before = VALUE_UNKNOWN, .is_known = !id, .is_late = is_late};
    }
}

OriginId call_global(Solver *solver, Atom name) {
    uint32_t count = solver->origins.all.count;
    OriginId id = origin_root(&solver->origins, PATH_GLOBAL, 0, name);
    if (id == count && strchr(name, '@'))
        solver_origin(solver, id)->flags |= ORIGIN_PRIVATE;
    return id;
}

const Argument *call_argument(const Call *call, PathId path) {
    const Path *own = call_path(call, path);
    return own->kind == PATH_PARAMETER && (uint32_t)own->offset < call->count ? &call->args[own->offset]
                                                                              : NULL;
}

bool call_is_text(const Solver *solver, const Argument *arg) {
    const IrType *type = ir_type(solver->unit, arg ? arg->pointee : 0);
    while (type->kind == IR_TYPE_ARRAY)
        type = ir_type(solver->unit, type->target);
    return type->kind == IR_TYPE_OTHER || (type->kind == IR_TYPE_INTEGER && type->size < 4);
}

Value call_place(Solver *solver, State *state, const Call *call, const Fork *fork, PathId path) {
    const Path *own = call_path(call, path);
    if (call_path(call, own->parent)->kind == PATH_DEEP)
        return VALUE_UNKNOWN;
    Value base = call_value(solver, state, call, fork, own->parent);
    return base.sym < SYM_FIRST ? VALUE_UNKNOWN : value_plus(base, own->offset);
}

static Value load(Solver *solver, State *state, const Call *call, const Fork *fork, PathId path) {
    Value at = call_place(solver, state, call, fork, path);
    const Sym *object = sym_at(state, value_object(state, at));
    if (at.sym < SYM_FIRST || sym_is_nothing(object) || sym_is_killed(object))
        return VALUE_UNKNOWN;
    Value value = heap_load(solver, state, at, call_path(call, path)->is_pointer);
    Origin *origin = solver_origin(solver, sym_at(state, value.sym)->origin);
    if (origin->kind == PATH_LOAD && !origin->name && origin->offset == call_path(call, path)->offset)
        origin->name = call_path(call, path)->name;
    return value;
}

static const Argument *index_of(const Call *call, const Path *element) {
    return element_parameter(element) < call->count ? &call->args[element_parameter(element)] : NULL;
}

static Value element(Solver *solver, State *state, const Call *call, const Fork *fork, const Path *path) {
    Value array = call_value(solver, state, call, fork, path->parent);
    const Argument *index = index_of(call, path);
    if (array.sym < SYM_FIRST || !index)
        return VALUE_UNKNOWN;
    const Origin *owner = solver_origin(solver, sym_at(state, array.sym)->origin);
    uint32_t extent =
        layout_array_at(owner->home->unit, owner->type, array.offset, (uint32_t)element_size(path), NULL)
            .size;
    return facts_element(state, array, index->value, element_size(path), extent);
}

static Value evaluate(Solver *solver, State *state, const Call *call, const Fork *fork, PathId id) {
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
        return value_of(sym_of_origin(state, &solver->origins, call_global(solver, path->name)));
    case PATH_LOAD:
        return load(solver, state, call, fork, id);
    case PATH_NEW:
        return load(solver, state, call, fork, path->parent);
    case PATH_OFFSET:
        return value_plus(call_value(solver, state, call, fork, path->parent), path->offset);
    case PATH_ELEMENT:
        return element(solver, state, call, fork, path);
    case PATH_DEEP:
        return call_value(solver, state, call, fork, path->parent);
    default:
        return VALUE_UNKNOWN;
    }
}

Value call_value(Solver *solver, State *state, const Call *call, const Fork *fork, PathId path) {
    PathValue *known = &call->paths[path];
    if (known->is_late)
        return fork ? evaluate(solver, state, call, fork, path) : VALUE_UNKNOWN;
    if (!known->is_known) {
        known->before = evaluate(solver, state, call, NULL, path);
        known->is_known = true;
    }
    return known->before;
}

Region call_region(Solver *solver, State *state, const Call *call, const Fork *fork, PathId path,
                   int32_t size) {
    const Argument *arg =
        call_argument(call, call_path(call, path)->kind == PATH_DEEP ? call_path(call, path)->parent : path);
    uint32_t extent = arg ? arg->extent : 0;
    return (Region){call_value(solver, state, call, fork, path), size > 0 ? (uint32_t)size : extent};
}

static const char *member_text(const Solver *solver, const char *base, const Path *path) {
    bool is_address = *base == '&';
    if (!path->name && path->offset)
        return arena_format(solver->arena, "a member of %s", base + is_address);
    if (!path->name)
        return is_address ? base + 1 : arena_format(solver->arena, "*%s", base);
    const char *joint = is_address ? "." : "->";
    return arena_format(solver->arena, *base == '*' ? "(%s)%s%s" : "%s%s%s", base + is_address,
                        path->name[0] == '[' ? "" : joint, path->name);
}

static const char *path_text(const Solver *solver, const Call *call, PathId id) {
    const Path *path = call_path(call, id);
    const Argument *arg = call_argument(call, id);
    switch (path->kind) {
    case PATH_PARAMETER:
        return arg ? arg->text : "";
    case PATH_RETURN:
        if (!*call->target)
            return arena_format(solver->arena, "%s%s(...)", call->flags & IR_AGGREGATE ? "&" : "",
                                call->name ? call->name : "");
        return call->flags & IR_AGGREGATE ? arena_format(solver->arena, "&%s", call->target) : call->target;
    case PATH_SELF:
        return call->self_text;
    case PATH_GLOBAL:
        return arena_format(solver->arena, "&%.*s", (int)strcspn(path->name, "@"), path->name);
    case PATH_LOAD:
        return member_text(solver, path_text(solver, call, path->parent), path);
    case PATH_OFFSET:
        if (!path->name)
            return path_text(solver, call, path->parent);
        return arena_format(solver->arena, "&%s",
                            member_text(solver, path_text(solver, call, path->parent), path));
    case PATH_ELEMENT:
        return arena_format(
            solver->arena, "&%s",
            member_text(
                solver, path_text(solver, call, path->parent),
                &(Path){.name = arena_format(solver->arena, "[%s]",
                                             index_of(call, path) ? index_of(call, path)->text : "")}));
    case PATH_DEEP:
        return arena_format(solver->arena, "deep(%s)", call_path_text(solver, call, path->parent));
    case PATH_NEW:
        return path_text(solver, call, path->parent);
    default:
        return "";
    }
}

const char *call_path_text(const Solver *solver, const Call *call, PathId path) {
    const char *text = path_text(solver, call, path);
    return text + (*text == '&');
}

Argument *call_inner_arguments(Solver *solver, const Call *call, const Clause *calls) {
    Argument *args = arena_alloc(solver->arena, (calls->argument_count + 1U) * sizeof *args);
    for (uint32_t i = 0; i < calls->argument_count; i++) {
        PathId path = call->contract->arguments[calls->first_argument + i];
        const Argument *passed = call_argument(call, path);
        Argument own = {.value = call->paths[path].before,
                        .flags = call_path(call, path)->is_pointer ? IR_POINTER : 0,
                        .text = call_path_text(solver, call, path)};
        args[i] = passed ? *passed : own;
    }
    return args;
}

void call_focus(Solver *solver, const Call *call, const Clause *clause, PathId path) {
    const Argument *arg = call_argument(call, contract_path_root(call->contract, path));
    solver->call = call;
    solver->path = path;
    solver->place.argument = arg && !call->paths[path].is_late ? arg->place : 0;
    solver->witness.callee = call->callee && !call->depth ? (uint16_t)(call->callee->index + 1) : 0;
    solver->witness.clause = clause ? (uint16_t)(clause - call->contract->clauses) : 0;
}

typedef struct Instance {
    const Solver *solver;
    const State *state;
    const Call *call;
} Instance;

static const Term *argument_term(const Instance *instance, const Argument *arg) {
    const Solver *solver = instance->solver;
    Value value = facts_settled(instance->state, arg->value);
    const Sym *sym = sym_at(instance->state, value.sym);
    const Origin *origin = solver_origin(solver, sym_at(instance->state, arg->value.sym)->origin);
    if (origin->kind == PATH_PARAMETER && !arg->value.offset &&
        (value.sym != SYM_CONSTANT || solver->declared))
        return term_make(TERM_PARAMETER, origin->name, origin->offset, NULL, 0);
    if (value.sym == SYM_CONSTANT) {
        bool is_name = arg->is_written_constant && *arg->text > '9' && !strpbrk(arg->text, " (|+-<");
        return term_make(TERM_INTEGER, is_name ? atom_of(arg->text) : NULL, value.offset, NULL, 0);
    }
    if (sym->kind == KIND_STATIC && sym->number && !value.offset)
        return term_make(TERM_STRING, atom_of(solver_literal(solver, sym->number)), 0, NULL, 0);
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

const Term *call_term(Solver *solver, const State *state, const Call *call, const Term *term) {
    for (uint32_t i = 0; term && term_contains(term, TERM_PARAMETER) && i < call->count; i++)
        solver->wants_exact |=
            call->args[i].value.sym >= SYM_FIRST && !sym_at(state, call->args[i].value.sym)->origin;
    return term ? unify_map(term, instantiate, &(Instance){solver, state, call}) : NULL;
}

Test call_condition(Solver *solver, State *state, const Call *call, const Fork *fork,
                    const Condition *condition) {
    Value left = call_value(solver, state, call, fork, condition->left);
    if (condition->mask && left.sym != SYM_UNKNOWN)
        left = facts_binary(solver, state, IR_AND, false, left, value_constant(condition->mask));
    Value right =
        condition->right ? call_value(solver, state, call, fork, condition->right) : value_constant(0);
    return (Test){condition->comparison, false, left, value_plus(right, condition->constant)};
}

Truth call_decide(Solver *solver, State *state, const Call *call, const Fork *fork, uint32_t group) {
    const Group *own = &call->contract->groups[group];
    Truth all = TRUTH_TRUE;
    for (uint32_t i = 0; i < own->condition_count; i++) {
        const Condition *condition = &call->contract->conditions[own->first_condition + i];
        Truth truth = facts_decide(state, call_condition(solver, state, call, fork, condition));
        if (truth == TRUTH_FALSE)
            return truth;
        all = truth == TRUTH_EITHER ? truth : all;
    }
    return all;
}

bool call_assume(Solver *solver, State *state, const Call *call, const Fork *fork, uint32_t group) {
    const Group *own = &call->contract->groups[group];
    for (uint32_t i = 0; i < own->condition_count; i++) {
        const Condition *condition = &call->contract->conditions[own->first_condition + i];
        if (!facts_assume(solver, state, call_condition(solver, state, call, fork, condition)))
            return false;
    }
    return true;
}
