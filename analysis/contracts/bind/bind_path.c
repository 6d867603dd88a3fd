#include "analysis/contracts/bind/bind_path.h"

#include <string.h>

#include "analysis/contracts/bind/bind_constant.h"
#include "analysis/contracts/bind/type.h"
#include "analysis/contracts/syntax/parser.h"

// The value 'base', or if 'in_memory' the object at base + offset.
typedef struct Place {
    PathId base;
    bool in_memory;
    int32_t offset;
    Atom name;
    IrTypeId type;
} Place;

static const Place nowhere = {.type = NO_TYPE};

static Place bind_place(Binder *binder, const Node *node);

static TypeClass class_of(const Binder *binder, IrTypeId type) {
    return type_class(binder->bindings->unit, type);
}

static bool is_pointer(const Binder *binder, IrTypeId type) {
    TypeClass class = class_of(binder, type);
    return class != CLASS_INTEGER && class != CLASS_FLOATING && class != CLASS_VOID;
}

static PathId add_path(Binder *binder, Path path) {
    return binder->error ? 0 : builder_path(&binder->builder, path);
}

static Place value(Binder *binder, Path path, IrTypeId type) {
    return (Place){.base = add_path(binder, path), .type = type};
}

// A struct is handled by its address.
static Place root(Binder *binder, PathKind kind, int32_t number, Atom name, IrTypeId type) {
    Place place = value(binder, (Path){(uint8_t)kind, is_pointer(binder, type), 0, number, name}, type);
    place.in_memory = class_of(binder, type) == CLASS_RECORD;
    return place;
}

static PathId address_of(Binder *binder, Place place) {
    if (!place.offset && !place.name)
        return place.base;
    return add_path(binder, (Path){PATH_OFFSET, true, place.base, place.offset, place.name});
}

static PathId value_of(Binder *binder, Place place) {
    if (!place.in_memory)
        return place.base;
    TypeClass class = class_of(binder, place.type);
    if (class == CLASS_RECORD || class == CLASS_ARRAY || class == CLASS_FUNCTION)
        return address_of(binder, place);
    return add_path(binder,
                    (Path){PATH_LOAD, is_pointer(binder, place.type), place.base, place.offset, place.name});
}

PathId bind_path_address(Binder *binder, PathId load) {
    Path path = binder->builder.paths.at[load];
    return address_of(binder, (Place){.base = path.parent, .offset = path.offset, .name = path.name});
}

static Place step(Binder *binder, const Node *at, Place place, int64_t bytes, const char *text,
                  IrTypeId type) {
    bytes += place.offset;
    if (bytes < INT32_MIN || bytes > INT32_MAX)
        binder_fail(binder, at, "this path's offset does not fit in 32 bits");
    if (place.name)
        text = arena_format(&binder->bindings->scratch, "%s%s%s", place.name, *text == '[' ? "" : ".", text);
    return (Place){place.base, true, (int32_t)bytes, atom_of(text), type};
}

static void fail_needs_types(Binder *binder, const Node *at, const char *cause) {
    binder_fail_unknown(binder, at, cause, (Suggestion){0});
}

static bool is_array(const Binder *binder, Place place) {
    return place.in_memory && class_of(binder, place.type) == CLASS_ARRAY;
}

static Place dereference(Binder *binder, const Node *at, Place place) {
    IrTypeId target = type_target(binder->bindings->unit, place.type);
    if (is_array(binder, place))
        return step(binder, at, place, 0, "[0]", target);
    if (target == NO_TYPE && place.type != NO_TYPE)
        fail_needs_types(binder, at, "this path goes through something that is not a pointer");
    else if (class_of(binder, target) == CLASS_VOID)
        fail_needs_types(binder, at, "this path goes through a 'void *'; deep(p) names what that holds");
    return (Place){.base = value_of(binder, place), .in_memory = true, .type = target};
}

static Place bind_index(Binder *binder, const Node *node) {
    const IrUnit *unit = binder->bindings->unit;
    Place place = bind_place(binder, node->first);
    int32_t index = bind_constant(binder, node->last);
    IrTypeId element = type_target(unit, place.type);
    if (!is_array(binder, place))
        place = dereference(binder, node, place);
    uint32_t size = element == NO_TYPE ? 0 : ir_type(unit, element)->size;
    if (index && !size)
        fail_needs_types(binder, node, "the size of these elements is not known");
    return step(binder, node, place, (int64_t)index * size,
                arena_format(&binder->bindings->scratch, "[%d]", index), element);
}

static Place bind_member(Binder *binder, const Node *node) {
    const IrUnit *unit = binder->bindings->unit;
    Place place = bind_place(binder, node->first);
    if (type_target(unit, place.type) != NO_TYPE)
        place = dereference(binder, node, place);
    IrMember member;
    if (place.in_memory && type_member(unit, place.type, node->name, &member))
        return step(binder, node, place, member.offset, node->name, member.type);
    Suggestion suggestion = {.wrong = node->name};
    type_offer_members(unit, place.type, &suggestion);
    Atom owner = type_name(unit, place.type);
    const char *cause = NULL;
    Arena *arena = &binder->bindings->scratch;
    if (class_of(binder, place.type) != CLASS_RECORD || !owner)
        cause = arena_format(arena, "there is no member '%s' here", node->name);
    else if (ir_type(unit, place.type)->flags & IR_TYPE_INCOMPLETE)
        cause =
            arena_format(arena, "'%s' is incomplete here, so its member '%s' is unknown", owner, node->name);
    else
        cause = arena_format(arena, "'%s' has no member '%s'", owner, node->name);
    binder_fail_unknown(binder, node, cause, suggestion);
    return nowhere;
}

static Place bind_parameter(Binder *binder, int32_t index) {
    Parameter parameter = {NULL, NO_TYPE};
    if ((uint32_t)index < binder->parameters.count)
        parameter = binder->parameters.at[index];
    return root(binder, PATH_PARAMETER, index, parameter.name, parameter.type);
}

static Place bind_global(Binder *binder, IrSymbolId id) {
    const Bindings *bindings = binder->bindings;
    const IrSymbol *symbol = &bindings->unit->symbols[id];
    Atom name = bindings->namer.name ? bindings->namer.name(bindings->namer.context, id)
                                     : atom_of(ir_string(bindings->unit, symbol->name));
    Place place = value(binder, (Path){PATH_GLOBAL, true, 0, 0, name}, symbol->type);
    place.in_memory = true;
    return place;
}

static void fail_unknown_name(Binder *binder, const Node *node) {
    const IrUnit *unit = binder->bindings->unit;
    Suggestion suggestion = {.wrong = node->name};
    binder_offer_values(binder, &suggestion);
    type_offer_members(unit, binder->record, &suggestion);
    if (!binder->is_guard)
        suggestion_offer(&suggestion, "return");
    if (binder->is_callback)
        suggestion_offer(&suggestion, "self");
    for (uint32_t i = 1; unit && i < unit->symbols_count; i++)
        if (!(unit->symbols[i].flags & IR_SYMBOL_FUNCTION))
            suggestion_offer(&suggestion, ir_string(unit, unit->symbols[i].name));
    const char *cause = arena_format(&binder->bindings->scratch, "there is no %s or global named '%s'",
                                     binder->is_guard ? "member" : "parameter", node->name);
    binder_fail_unknown(binder, node, cause, suggestion);
}

static Place bind_name(Binder *binder, const Node *node) {
    int32_t index = binder_parameter(binder, node->name);
    if (index >= 0)
        return bind_parameter(binder, index);
    IrMember member;
    if (type_member(binder->bindings->unit, binder->record, node->name, &member))
        return step(binder, node, bind_parameter(binder, 0), member.offset, node->name, member.type);
    if (!binder->is_guard && node_is_name(node, "return")) {
        if (class_of(binder, binder->result) == CLASS_VOID && !binder->is_exact)
            binder_fail(binder, node, "'%s' returns void, so there is no 'return' to speak of",
                        binder->subject);
        return root(binder, PATH_RETURN, 0, NULL, binder->result);
    }
    if (node_is_name(node, "self") && binder->is_callback)
        return root(binder, PATH_SELF, 0, NULL, NO_TYPE);
    IrSymbolId global = binder_symbol(binder, node->name);
    if (global)
        return bind_global(binder, global);
    if (node_is_name(node, "self"))
        binder_fail(binder, node,
                    "'self' is the function pointer being called, so only its type can name it");
    else
        fail_unknown_name(binder, node);
    return nowhere;
}

// deep(p) and new(place).
static Place bind_operator(Binder *binder, const Node *node) {
    bool is_deep = node_is_name(node->first, "deep");
    if (node->count != 2 || (!is_deep && !node_is_name(node->first, "new"))) {
        binder_fail(binder, node, "expected a path, not a call");
        return nowhere;
    }
    Place inner = bind_place(binder, node->last);
    PathId parent = value_of(binder, inner);
    if (is_deep)
        return value(binder, (Path){PATH_DEEP, true, parent, 0, NULL}, NO_TYPE);
    Path load = binder->builder.paths.at[parent];
    if (load.kind != PATH_LOAD)
        binder_fail(binder, node, "new() takes a place that the call assigns, such as *out");
    return value(binder, (Path){PATH_NEW, load.is_pointer, parent, 0, NULL}, inner.type);
}

// @pointer, @integer and @offset take (base, bytes [, "name"]).
static Place bind_raw_step(Binder *binder, const Node *node, PathKind kind, bool holds_pointer) {
    if (node->count < 2 || node->count > 3 || (node->count == 3 && node->last->kind != NODE_STRING)) {
        binder_fail(binder, node, "the form is @%s(base, bytes, \"name\")", node->name);
        return nowhere;
    }
    PathId parent = value_of(binder, bind_place(binder, node->first));
    int32_t offset = bind_constant(binder, node->first->next);
    Atom name = node->count == 3 ? node->last->name : NULL;
    return value(binder, (Path){(uint8_t)kind, holds_pointer, parent, offset, name}, NO_TYPE);
}

static Place bind_raw_element(Binder *binder, const Node *node) {
    PathId parent = value_of(binder, bind_place(binder, node->first));
    PathId index = value_of(binder, bind_place(binder, node->first->next));
    int32_t size = bind_constant(binder, node->last);
    Path parameter = binder->builder.paths.at[index];
    if (parameter.kind != PATH_PARAMETER || parameter.offset >= ELEMENT_PARAMETERS || size <= 0 ||
        size > ELEMENT_MAX_SIZE) {
        binder_fail(binder, node, "the form is @element(base, parameter, size)");
        return nowhere;
    }
    return value(binder, (Path){PATH_ELEMENT, true, parent, element_step(size, parameter.offset), NULL},
                 NO_TYPE);
}

static Place bind_raw(Binder *binder, const Node *node) {
    const Node *only = node->count == 1 ? node->first : NULL;
    if (strcmp(node->name, "pointer") == 0 || strcmp(node->name, "integer") == 0)
        return bind_raw_step(binder, node, PATH_LOAD, node->name[0] == 'p');
    if (strcmp(node->name, "offset") == 0)
        return bind_raw_step(binder, node, PATH_OFFSET, true);
    if (strcmp(node->name, "element") == 0 && node->count == 3)
        return bind_raw_element(binder, node);
    if (strcmp(node->name, "global") == 0 && only && only->kind == NODE_STRING)
        return value(binder, (Path){PATH_GLOBAL, true, 0, 0, only->name}, NO_TYPE);
    if (strcmp(node->name, "argument") == 0 && only && only->kind == NODE_INTEGER && only->number > 0 &&
        only->number <= PARSER_MAX_ARGUMENTS)
        return bind_parameter(binder, only->number - 1);
    if (strcmp(node->name, "self") == 0 && !node->count)
        return root(binder, PATH_SELF, 0, NULL, NO_TYPE);
    binder_fail(binder, node, "malformed raw path '@%s'", node->name);
    return nowhere;
}

static Place bind_address_of(Binder *binder, const Node *node) {
    Place place = bind_place(binder, node->first);
    if (!place.in_memory)
        binder_fail(binder, node, "'&' takes a member or a global");
    // The type is kept for its states, but it is no longer an object in memory.
    return (Place){.base = address_of(binder, place), .type = place.type};
}

static Place bind_place(Binder *binder, const Node *node) {
    if (node->kind == NODE_NAME)
        return bind_name(binder, node);
    if (node->kind == NODE_MEMBER)
        return bind_member(binder, node);
    if (node->kind == NODE_INDEX)
        return bind_index(binder, node);
    if (node->kind == NODE_CALL)
        return bind_operator(binder, node);
    if (node->kind == NODE_RAW)
        return bind_raw(binder, node);
    if (node->kind == NODE_UNARY && node->number == '*')
        return dereference(binder, node, bind_place(binder, node->first));
    if (node->kind == NODE_UNARY && node->number == '&')
        return bind_address_of(binder, node);
    if (node->kind != NODE_ELLIPSIS)
        binder_fail(binder, node, "expected a path, such as p, *out, p->member or return");
    else if (!binder->is_variadic && !binder_is_literal(binder))
        binder_fail(binder, node, "'%s' takes no '...'", binder->subject);
    return root(binder, PATH_VARARGS, 0, NULL, NO_TYPE);
}

// What a LAYOUT clause says of a path that the unit's types do not explain.
static const Node *layout_of(const Binder *binder, const Node *node) {
    const Form *layout = form_of(ROLE_DIRECTIVE, DIRECTIVE_LAYOUT);
    for (const Node *clause = binder->list->first; clause; clause = clause->next)
        if (clause->form == layout && node_equal(clause->first, node))
            return clause->last;
    return NULL;
}

Operand bind_path_operand(Binder *binder, const Node *node) {
    bool was_sound = !binder->error;
    Place place = bind_place(binder, node);
    const Node *layout = was_sound && binder->error && binder->list ? layout_of(binder, node) : NULL;
    if (layout) {
        binder->error = NULL;
        place = bind_place(binder, layout);
    }
    return (Operand){value_of(binder, place), place.type,
                     place.in_memory && class_of(binder, place.type) == CLASS_RECORD};
}
