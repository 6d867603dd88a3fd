#include "analysis/contracts/bind/bind_model.h"

#include "analysis/contracts/bind/bind_clause.h"
#include "analysis/contracts/bind/bind_finish.h"
#include "analysis/contracts/bind/type.h"
#include "analysis/contracts/models/builtin.h"

static const IrType *function_type(const IrUnit *unit, IrSymbolId function) {
    if (!function || type_class(unit, unit->symbols[function].type) != CLASS_FUNCTION)
        return NULL;
    return ir_type(unit, unit->symbols[function].type);
}

static bool may_be_integer(TypeClass class) {
    return class == CLASS_UNKNOWN || class == CLASS_VOID || class == CLASS_INTEGER;
}

static void take_parameters(Binder *binder, const IrType *type) {
    const IrUnit *unit = binder->bindings->unit;
    for (const Node *node = binder->model->parameters->first; node; node = node->next) {
        uint32_t index = binder->parameters.count;
        if (node->kind == NODE_ELLIPSIS) {
            binder->is_variadic = true;
            continue;
        }
        Parameter parameter = {node_is_name(node, "_") ? atom_of("") : node->name, NO_TYPE};
        if (*parameter.name && binder_parameter(binder, parameter.name) >= 0)
            binder_fail(binder, node, "there are two parameters named '%s'", node->name);
        if (type && index < type->members.count)
            parameter.type = unit->members[type->members.first + index].type;
        if (node->number && !may_be_integer(type_class(unit, parameter.type)))
            binder_fail(binder, node, "'%s' is not declared as an integer", node->name);
        VEC_PUSH(binder->parameters, parameter);
    }
}

// A model may name some of the variadic arguments, or leave out the "...".
static void check_arity(Binder *binder, const IrType *type, bool may_have_more) {
    uint32_t count = binder->parameters.count;
    uint32_t declared = type->members.count;
    bool is_variadic = type->flags & IR_TYPE_VARIADIC;
    const Node *name = binder->model->names->first;
    if (count < declared ? !may_have_more || binder->is_variadic : count > declared && !is_variadic)
        binder_fail(binder, name, "the model of '%s' has %u parameter%s, but its declaration has %u",
                    binder->subject, count, count == 1 ? "" : "s", declared);
    else if (binder->is_variadic && !is_variadic &&
             !node_has_form(binder->model->clauses, ROLE_FLAG, CONTRACT_INFERRED))
        binder_fail(binder, name, "'%s' is not declared with '...'", binder->subject);
}

// A built-in model marks its integer handles, so any other resource must be a pointer.
static bool has_pointers_where_wanted(const Binder *binder) {
    for (uint32_t i = 0; i < binder->staged.count; i++) {
        Path path = binder->builder.paths.at[binder->staged.at[i].clause.a];
        if (path.kind != PATH_PARAMETER || path.is_pointer)
            continue;
        const Node *parameter = binder->model->parameters->first;
        for (int32_t skipped = 0; skipped < path.offset; skipped++)
            parameter = parameter->next;
        if (!parameter->number)
            return false;
    }
    return true;
}

// A KILL comes down to the model's own name, unless the function is called that already.
static void name_releasers(Binder *binder, Atom function, Atom model) {
    for (uint32_t i = 0; i < binder->staged.count; i++) {
        Clause *clause = &binder->staged.at[i].clause;
        if (clause->kind != CLAUSE_KILL)
            continue;
        if (!clause->name && builtin_is_releaser(model))
            clause->name = model;
        if (clause->name == function)
            clause->name = NULL;
    }
}

static void start_model(Binder *binder, Bindings *bindings, const Entry *entry, IrSymbolId function) {
    const IrUnit *unit = bindings->unit;
    const char *name = function ? ir_string(unit, unit->symbols[function].name) : entry->names->first->name;
    const IrType *type = function_type(unit, function);
    binder_start(binder, bindings, entry->path ? SOURCE_USER_MODEL : SOURCE_BUILTIN, name);
    binder->model = entry;
    binder->origin = entry->names->first;
    binder->result = type ? type->target : NO_TYPE;
    take_parameters(binder, type);
}

static bool bind_if_fits(Binder *binder, IrSymbolId function, bool may_have_more) {
    const IrUnit *unit = binder->bindings->unit;
    const IrType *type = function_type(unit, function);
    if (type)
        check_arity(binder, type, may_have_more);
    if (function && !(unit->symbols[function].flags & IR_SYMBOL_SYSTEM) &&
        node_has_form(binder->model->clauses, ROLE_DIRECTIVE, DIRECTIVE_SYSTEM))
        return false;
    // A static function, or one in another program, may only share the model's name.
    if (binder->error && function &&
        ((unit->symbols[function].flags & IR_SYMBOL_STATIC) ||
         node_has_form(binder->model->clauses, ROLE_FLAG, CONTRACT_INFERRED)))
        return false;
    if (!binder_settle(binder, binder->origin))
        return false;
    binder->is_variadic |= !type || (type->flags & IR_TYPE_VARIADIC);
    bind_clause_list(binder, binder->model->clauses);
    return true;
}

const Contract *bind_model_entry(Bindings *bindings, const Entry *entry, IrSymbolId function) {
    Binder binder;
    start_model(&binder, bindings, entry, function);
    const Contract *contract = bind_if_fits(&binder, function, false) ? bind_finish(&binder) : NULL;
    binder_free(&binder);
    return contract;
}

const Contract *bind_model_builtin(Bindings *bindings, IrSymbolId function) {
    const char *name = ir_string(bindings->unit, bindings->unit->symbols[function].name);
    BuiltinMatch match;
    if (!builtin_find(name, &bindings->scratch, &match))
        return NULL;
    const Contract *contract = NULL;
    Binder binder;
    start_model(&binder, bindings, &match.entry, function);
    if (bind_if_fits(&binder, function, match.has_more_arguments) && has_pointers_where_wanted(&binder)) {
        name_releasers(&binder, atom_of(binder.subject), match.name);
        contract = bind_finish(&binder);
    }
    binder_free(&binder);
    return contract;
}
