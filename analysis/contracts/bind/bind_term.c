#include "analysis/contracts/bind/bind_term.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/contracts/bind/dimension.h"
#include "analysis/contracts/bind/type.h"
#include "analysis/contracts/print/term_print.h"
#include "analysis/contracts/validate.h"

typedef VEC(const Term *) Terms;

// A term without its arguments.
typedef struct Head {
    TermKind kind;
    Atom name;
    int32_t number;
} Head;

static const Term *bind_at(Binder *binder, TermContext *context, const Node *node, bool is_head);

static bool is_builtin(const Dimension *dimension) {
    return dimension->model && !dimension->model->path;
}

// A built-in model means the last type before it that has the state, whatever the unit calls its argument.
static const Dimension *builtin_state(const Binder *binder, Atom name) {
    const Dimension *found = NULL;
    for (uint32_t i = 0; i < binder->bindings->dimensions.count; i++) {
        const Dimension *dimension = binder->bindings->dimensions.at[i];
        if (is_builtin(dimension) && dimension->model->order <= binder->model->order &&
            dimension_state(dimension, name))
            found = dimension;
    }
    return found;
}

const Dimension *bind_term_own_state(const Binder *binder, TypeRef type, Atom name) {
    if (binder->source == SOURCE_BUILTIN)
        return builtin_state(binder, name);
    const Dimension *found = NULL;
    int closest = 1;
    for (uint32_t i = 0; i < binder->bindings->dimensions.count; i++) {
        const Dimension *dimension = binder->bindings->dimensions.at[i];
        int fit = dimension_state(dimension, name) ? dimension_fit(binder->bindings, dimension, type) : 0;
        if (fit >= closest) {
            found = dimension;
            closest = fit;
        }
    }
    return found;
}

// The one type that has this state. Users' types come before the built-in ones.
static const Dimension *any_state(Binder *binder, const Node *node) {
    const Dimension *found = NULL;
    for (uint32_t i = binder->bindings->dimensions.count; i-- > 0;) {
        const Dimension *dimension = binder->bindings->dimensions.at[i];
        if (!dimension_state(dimension, node->name) || (found && found->key == dimension->key))
            continue;
        if (found && is_builtin(found) == is_builtin(dimension))
            binder_fail_unknown(
                binder, node,
                arena_format(&binder->bindings->scratch,
                             "both '%s' and '%s' have a state '%s', and this path has neither type",
                             dimension->type, found->type, node->name),
                (Suggestion){0});
        found = found ? found : dimension;
    }
    return found;
}

static IrTypeId record_behind(const IrUnit *unit, IrTypeId type) {
    if (type_class(unit, type) == CLASS_POINTER)
        type = type_target(unit, type);
    return type_class(unit, type) == CLASS_RECORD ? type : NO_TYPE;
}

// A void * or an integer may stand for any type. So may a stateless struct in a model, which cannot say more.
static bool may_be_any_type(const Binder *binder, TypeRef type) {
    if (type.name || dimension_first(binder->bindings, type))
        return binder->is_complete;
    return binder->model || record_behind(binder->bindings->unit, type.id) == NO_TYPE;
}

static void fail_unknbind_own_state(Binder *binder, TypeRef type, const Node *node, bool is_head) {
    const Bindings *bindings = binder->bindings;
    const Dimension *first = dimension_first(bindings, type);
    Suggestion suggestion = {.wrong = node->name};
    bool any_type = may_be_any_type(binder, type);
    for (uint32_t i = 0; i < bindings->dimensions.count; i++) {
        const Dimension *dimension = bindings->dimensions.at[i];
        if (dimension_fit(bindings, dimension, type) ||
            (any_type && (bindings->unit || !is_builtin(dimension))))
            for (const Node *state = dimension->states->first; state; state = state->next)
                suggestion_offer(&suggestion, state->name);
    }
    for (uint32_t i = 0; i < bindings->protocols.count; i++)
        suggestion_offer(&suggestion, bindings->protocols.at[i].name);
    if (!is_head && bindings->unit)
        binder_offer_values(binder, &suggestion);
    Arena *arena = &binder->bindings->scratch;
    Atom record = type.name ? type.name : type_name(bindings->unit, record_behind(bindings->unit, type.id));
    const char *cause = NULL;
    if (!is_head)
        cause = arena_format(arena, "'%s' is not a state, a parameter or a constant", node->name);
    else if (first)
        cause = arena_format(arena, "'%s' has no state '%s'", first->type, node->name);
    else if (record)
        cause = arena_format(arena, "'%s' has no STATES, so it has no state '%s'", record, node->name);
    else
        cause = arena_format(arena, "no type has a state '%s'", node->name);
    // With no unit, what is not a state may be one of its enumerators.
    binder_fail_unknown(binder, node, cause, is_head || bindings->unit ? suggestion : (Suggestion){0});
}

const Dimension *bind_term_state(Binder *binder, TypeRef type, const Node *name) {
    const Dimension *dimension = bind_term_own_state(binder, type, name->name);
    if (!dimension)
        fail_unknbind_own_state(binder, type, name, true);
    return dimension;
}

static const Term *make_from(Binder *binder, TermContext *context, Head head, const Node *first,
                             bool is_head) {
    Terms args = {0};
    for (const Node *node = first; node && !binder->error; node = node->next) {
        const Term *arg = bind_at(binder, context, node, is_head);
        VEC_PUSH(args, arg);
    }
    const Term *term = term_make(head.kind, head.name, head.number, args.at, args.count);
    free(args.at);
    return term;
}

static void note_head(Binder *binder, TermContext *context, const Node *at, const Dimension *dimension) {
    if (dimension && context->dimension && context->dimension->key != dimension->key)
        binder_fail(binder, at,
                    "'%s' is in another dimension of '%s': give each dimension a clause of its own", at->name,
                    dimension->type);
    if (dimension)
        context->dimension = dimension;
}

static const Term *bind_knbind_own_state(Binder *binder, TermContext *context, const Node *node,
                                         const Dimension *dimension, bool is_head) {
    uint32_t wanted = dimension_state(dimension, node->name)->count;
    if (node->count != wanted)
        binder_fail(binder, node, "the state '%s' takes %u argument%s, not %u", node->name, wanted,
                    wanted == 1 ? "" : "s", node->count);
    if (is_head)
        note_head(binder, context, node, dimension);
    return make_from(binder, context, (Head){.kind = TERM_STATE, .name = node->name}, node->first, false);
}

static Protocol *find_protocol(const Binder *binder, TypeRef type, Atom name, bool of_any_type) {
    const Bindings *bindings = binder->bindings;
    for (uint32_t i = 0; i < bindings->protocols.count; i++) {
        Protocol *protocol = &bindings->protocols.at[i];
        if (protocol->name != name)
            continue;
        const Dimension *owner = dimension_first(bindings, protocol->type);
        if (of_any_type || !owner || dimension_fit(bindings, owner, type))
            return protocol;
    }
    return NULL;
}

static const Term *bind_protocol(Binder *binder, TermContext *context, const Node *node, Protocol *protocol,
                                 bool is_head) {
    if (node->count)
        binder_fail(binder, node, "the protocol '%s' takes no arguments", node->name);
    if (context->protocol) {
        VEC_PUSH(context->protocol->references, (uint32_t)(protocol - binder->bindings->protocols.at));
        return term_make(TERM_PROTOCOL, protocol->name, 0, NULL, 0);
    }
    if (!protocol->closed) {
        binder_fail(binder, node, "%s", "");
        return term_any();
    }
    if (is_head)
        note_head(binder, context, node, protocol->dimension);
    return protocol->closed;
}

static const Term *bind_dual(Binder *binder, TermContext *context, const Node *node, bool is_head) {
    const Bindings *bindings = binder->bindings;
    const Term *inner = bind_at(binder, context, node->first, is_head);
    TypeRef type = context->type;
    if (context->dimension && !dimension_first(bindings, type))
        type = (TypeRef){NO_TYPE, context->dimension->type};
    Terms pairs = {0};
    for (uint32_t i = 0; i < bindings->duals.count; i++) {
        if (!dimension_fit(bindings, bindings->duals.at[i].dimension, type))
            continue;
        VEC_PUSH(pairs, term_make(TERM_STATE, bindings->duals.at[i].a, 0, NULL, 0));
        VEC_PUSH(pairs, term_make(TERM_STATE, bindings->duals.at[i].b, 0, NULL, 0));
    }
    if (!pairs.count)
        binder_fail_unknown(binder, node, "Dual needs a type that has DUALS", (Suggestion){0});
    const Term *list = term_make(TERM_LIST, NULL, 0, pairs.at, pairs.count);
    free(pairs.at);
    return term_make(TERM_DUAL, NULL, 0, (const Term *[]){inner, list}, 2);
}

// A parameter or a constant. NULL if it is neither.
static const Term *bind_value(Binder *binder, const TermContext *context, const Node *node) {
    int32_t number = context->is_closed ? -1 : binder_parameter(binder, node->name);
    if (number >= 0)
        return term_make(TERM_PARAMETER, node->name, number, NULL, 0);
    if (binder_constant(binder, node->name, &number))
        return term_make(TERM_INTEGER, node->name, number, NULL, 0);
    return NULL;
}

static const Term *bind_name(Binder *binder, TermContext *context, const Node *node, bool is_head) {
    if (node_is_name(node, "_"))
        return term_any();
    if (context->is_exact)
        return make_from(binder, context, (Head){.kind = TERM_STATE, .name = node->name}, node->first, false);
    const Dimension *dimension = bind_term_own_state(binder, context->type, node->name);
    if (dimension)
        return bind_knbind_own_state(binder, context, node, dimension, is_head);
    if (node->count == 1 && strcmp(node->name, "Dual") == 0)
        return bind_dual(binder, context, node, is_head);
    Protocol *protocol = find_protocol(binder, context->type, node->name, false);
    if (protocol)
        return bind_protocol(binder, context, node, protocol, is_head);
    const Term *value = is_head || node->count ? NULL : bind_value(binder, context, node);
    if (value)
        return value;
    if (!is_head || may_be_any_type(binder, context->type)) {
        if ((protocol = find_protocol(binder, context->type, node->name, true)))
            return bind_protocol(binder, context, node, protocol, is_head);
        if ((dimension = any_state(binder, node)))
            return bind_knbind_own_state(binder, context, node, dimension, is_head);
    }
    fail_unknbind_own_state(binder, context->type, node, is_head);
    return term_any();
}

static const Term *bind_variable(Binder *binder, TermContext *context, const Node *node, bool is_head) {
    if (context->is_closed)
        binder_fail(binder, node, "a variable such as '?%s' belongs in a function's clauses", node->name);
    uint32_t number = binder->first_variable;
    while (number < binder->variables.count && binder->variables.at[number].name != node->name)
        number++;
    if (number == binder->variables.count)
        VEC_PUSH(binder->variables, (Variable){node->name, NULL});
    Head head = {.kind = TERM_VARIABLE, .name = node->name, .number = (int32_t)number};
    return make_from(binder, context, head, node->first, is_head);
}

// @kind(["name",] number, argument...): a term's fields, one by one.
static const Term *bind_raw(Binder *binder, TermContext *context, const Node *node) {
    Head head = {0};
    bool is_allowed = term_print_kind_named(node->name, &head.kind) && head.kind != TERM_VARIABLE &&
                      head.kind != TERM_RIGID;
    const Node *field = node->first;
    if (field && field->kind == NODE_STRING) {
        head.name = field->name;
        field = field->next;
    }
    if (!is_allowed || !field || field->kind != NODE_INTEGER) {
        binder_fail(binder, node, "malformed raw term '@%s'", node->name);
        return term_any();
    }
    head.number = field->number;
    return make_from(binder, context, head, field->next, false);
}

static const Term *bind_kind(Binder *binder, TermContext *context, const Node *node, bool is_head) {
    if (node->kind == NODE_NAME)
        return bind_name(binder, context, node, is_head);
    if (node->kind == NODE_VARIABLE)
        return bind_variable(binder, context, node, is_head);
    if (node->kind == NODE_EITHER)
        return make_from(binder, context, (Head){.kind = TERM_EITHER}, node->first, is_head);
    if (node->kind == NODE_RAW && context->is_exact)
        return bind_raw(binder, context, node);
    if (node->kind == NODE_RAW)
        binder_fail(binder, node, "a raw term needs a clause that gives its dimension");
    else if (is_head && !context->is_exact)
        binder_fail(binder, node, "expected a state, not a literal");
    return term_make(node->kind == NODE_STRING ? TERM_STRING : TERM_INTEGER, node->name, node->number, NULL,
                     0);
}

static const Term *bind_at(Binder *binder, TermContext *context, const Node *node, bool is_head) {
    const Term *term = bind_kind(binder, context, node, is_head);
    bool is_part = term->kind == TERM_LIST || term->kind == TERM_DEFINITION;
    if (!validate_term(term) || (is_head && is_part))
        binder_fail(binder, node, "this term is malformed, or too deep");
    return binder->error ? term_any() : term;
}

const Term *bind_term(Binder *binder, TermContext *context, const Node *node) {
    return bind_at(binder, context, node, true);
}
