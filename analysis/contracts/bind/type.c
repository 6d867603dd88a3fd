#include "analysis/contracts/bind/type.h"

#include <string.h>

enum {
    DEEPEST_ANONYMOUS_MEMBER = 16
};

IrTypeId type_resolved(const IrUnit *unit, IrTypeId type) {
    if (!unit || type >= unit->types_count)
        return NO_TYPE;
    return (IrTypeId)(ir_type(unit, type) - unit->types);
}

TypeClass type_class(const IrUnit *unit, IrTypeId type) {
    static const TypeClass classes[] = {
        [IR_TYPE_VOID] = CLASS_VOID,      [IR_TYPE_INTEGER] = CLASS_INTEGER,
        [IR_TYPE_OTHER] = CLASS_FLOATING, [IR_TYPE_POINTER] = CLASS_POINTER,
        [IR_TYPE_ARRAY] = CLASS_ARRAY,    [IR_TYPE_STRUCT] = CLASS_RECORD,
        [IR_TYPE_UNION] = CLASS_RECORD,   [IR_TYPE_FUNCTION] = CLASS_FUNCTION,
    };
    type = type_resolved(unit, type);
    return type == NO_TYPE ? CLASS_UNKNOWN : classes[unit->types[type].kind];
}

IrTypeId type_target(const IrUnit *unit, IrTypeId type) {
    TypeClass class = type_class(unit, type);
    return class == CLASS_POINTER || class == CLASS_ARRAY ? ir_type(unit, type)->target : NO_TYPE;
}

IrTypeId type_named(const IrUnit *unit, const char *name) {
    for (IrTypeId id = 1; unit && id < unit->types_count; id++)
        if (strcmp(ir_string(unit, unit->types[id].name), name) == 0)
            return id;
    return NO_TYPE;
}

// The tag, or else the typedef that gave the type its first name.
Atom type_name(const IrUnit *unit, IrTypeId type) {
    IrTypeId resolved = type_resolved(unit, type);
    if (resolved == NO_TYPE)
        return NULL;
    if (unit->types[resolved].name)
        return atom_of(ir_string(unit, unit->types[resolved].name));
    for (; type != resolved; type = unit->types[type].target)
        if (unit->types[type].target == resolved)
            return atom_of(ir_string(unit, unit->types[type].name));
    for (IrTypeId id = 1; type_class(unit, type) == CLASS_RECORD && id < unit->types_count; id++)
        if (unit->types[id].kind == IR_TYPE_TYPEDEF && unit->types[id].target == resolved)
            return atom_of(ir_string(unit, unit->types[id].name));
    return NULL;
}

// Looks through anonymous members, as C does. Offers each name that it passes to 'suggestion', if given.
static bool find_member(const IrUnit *unit, IrTypeId record, const char *name, IrMember *found,
                        Suggestion *suggestion, int depth) {
    if (type_class(unit, record) != CLASS_RECORD || depth > DEEPEST_ANONYMOUS_MEMBER)
        return false;
    IrSlice members = ir_type(unit, record)->members;
    for (uint32_t i = 0; i < members.count; i++) {
        const IrMember *member = &unit->members[members.first + i];
        if (suggestion)
            suggestion_offer(suggestion, ir_string(unit, member->name));
        if (strcmp(ir_string(unit, member->name), name) == 0) {
            *found = *member;
            return true;
        }
        if (!member->name && find_member(unit, member->type, name, found, suggestion, depth + 1)) {
            found->offset = (int32_t)((uint32_t)found->offset + (uint32_t)member->offset);
            return true;
        }
    }
    return false;
}

bool type_member(const IrUnit *unit, IrTypeId record, const char *name, IrMember *member) {
    return find_member(unit, record, name, member, NULL, 0);
}

void type_offer_members(const IrUnit *unit, IrTypeId record, Suggestion *suggestion) {
    IrMember member;
    find_member(unit, record, suggestion->wrong, &member, suggestion, 0);
}
