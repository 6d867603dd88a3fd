#include "analysis/ir/layout.h"

#include <string.h>

#include "analysis/contracts/contract.h"

enum {
    MAX_NESTING = 32,
    LISTED_ELEMENTS = 4
};

static bool is_record(const IrType *type) {
    return type->kind == IR_TYPE_STRUCT || type->kind == IR_TYPE_UNION;
}

static bool is_scalar(const IrType *type) {
    return type->kind == IR_TYPE_POINTER || type->kind == IR_TYPE_INTEGER;
}

// Among the members of a union, a pointer says most.
static const IrMember *member_at(const IrUnit *unit, const IrType *record, int32_t offset) {
    const IrMember *found = NULL;
    for (uint32_t i = 0; i < record->members.count; i++) {
        const IrMember *member = &unit->members[record->members.first + i];
        if (member->offset > offset)
            break;
        const IrType *type = ir_type(unit, member->type);
        bool covers = (int64_t)offset - member->offset < type->size || !type->size;
        if (covers && (!found || found->offset < member->offset || type->kind == IR_TYPE_POINTER))
            found = member;
    }
    return found;
}

static bool step_to_element(const IrUnit *unit, IrTypeId element, int32_t *offset, Buffer *name) {
    uint32_t size = ir_type(unit, element)->size;
    if (!size || *offset < 0)
        return false;
    if (name)
        buffer_format(name, "[%u]", (uint32_t)*offset / size);
    *offset = (int32_t)((uint32_t)*offset % size);
    return true;
}

// The type of the element or member that covers the offset, or 0.
static IrTypeId step_inside(const IrUnit *unit, const IrType *type, int32_t *offset, Buffer *name) {
    if (type->kind == IR_TYPE_ARRAY)
        return step_to_element(unit, type->target, offset, name) ? type->target : 0;
    const IrMember *member = is_record(type) ? member_at(unit, type, *offset) : NULL;
    if (!member)
        return 0;
    *offset -= member->offset;
    if (name && member->name)
        buffer_format(name, "%s%s", name->size ? "." : "", ir_string(unit, member->name));
    return member->type;
}

static IrTypeId descend(const IrUnit *unit, IrTypeId id, int32_t offset, bool to_scalar, Buffer *name) {
    const IrType *type = ir_type(unit, id);
    if (offset < 0 || (offset >= (int64_t)type->size && !is_record(type) && type->kind != IR_TYPE_ARRAY &&
                       !step_to_element(unit, id, &offset, name)))
        return 0;
    for (int depth = 0; depth < MAX_NESTING; depth++, type = ir_type(unit, id)) {
        if (type->kind != IR_TYPE_ARRAY && !is_record(type))
            return !offset && to_scalar ? id : 0;
        const IrMember *member = is_record(type) && !to_scalar ? member_at(unit, type, offset) : NULL;
        if (!(id = step_inside(unit, type, &offset, name)))
            return 0;
        if (!to_scalar && !offset && (!member || member->name))
            return is_scalar(ir_type(unit, id)) ? 0 : id;
    }
    return 0;
}

IrTypeId layout_scalar_at(const IrUnit *unit, IrTypeId type, int32_t offset, Buffer *name) {
    return descend(unit, type, offset, true, name);
}

IrTypeId layout_part_at(const IrUnit *unit, IrTypeId type, int32_t offset, Buffer *name) {
    return descend(unit, type, offset, false, name);
}

Array layout_array_at(const IrUnit *unit, IrTypeId id, int32_t offset, uint32_t element_size, Buffer *name) {
    const IrType *type = ir_type(unit, id);
    if (!offset && type->size == element_size && type->kind != IR_TYPE_ARRAY)
        return (Array){id, 0};
    for (int depth = 0; depth < MAX_NESTING && offset >= 0; depth++, type = ir_type(unit, id)) {
        if (type->kind == IR_TYPE_ARRAY && !offset && ir_type(unit, type->target)->size == element_size)
            return (Array){type->target, type->size};
        if (!(id = step_inside(unit, type, &offset, name)))
            break;
    }
    return (Array){0};
}

typedef struct Listing {
    const IrUnit *unit;
    Scalar *scalars;
    uint32_t count, room, fuel;
} Listing;

static void list_scalars(Listing *listing, IrTypeId id, int64_t offset, int depth) {
    const IrUnit *unit = listing->unit;
    const IrType *type = ir_type(unit, id);
    if (listing->count == listing->room || depth > MAX_NESTING || offset > INT32_MAX || !listing->fuel)
        return;
    listing->fuel--;
    if (is_scalar(type))
        listing->scalars[listing->count++] = (Scalar){(int32_t)offset, type->kind == IR_TYPE_POINTER};
    for (uint32_t i = 0; is_record(type) && i < type->members.count; i++) {
        const IrMember *member = &unit->members[type->members.first + i];
        list_scalars(listing, member->type, offset + member->offset, depth + 1);
    }
    int64_t size = type->kind == IR_TYPE_ARRAY ? ir_type(unit, type->target)->size : 0;
    for (int i = 0; size > 2 && i < LISTED_ELEMENTS && i * size < type->size; i++)
        list_scalars(listing, type->target, offset + i * size, depth + 1);
}

uint32_t layout_scalars(const IrUnit *unit, IrTypeId type, Scalar *scalars, uint32_t room) {
    Listing listing = {unit, scalars, 0, room, room * 8};
    list_scalars(&listing, type, 0, 0);
    return listing.count;
}

bool layout_is_named(const IrUnit *unit, IrTypeId type, const char *name, size_t length) {
    for (const IrType *each = &unit->types[type];; each = &unit->types[each->target]) {
        const char *own = ir_string(unit, each->name);
        if (strlen(own) == length && !memcmp(own, name, length))
            return true;
        if (each->kind != IR_TYPE_TYPEDEF)
            return false;
    }
}

uint32_t layout_pointer_size(const IrUnit *unit) {
    for (IrTypeId id = 1; id < unit->types_count; id++)
        if (unit->types[id].kind == IR_TYPE_POINTER)
            return unit->types[id].size;
    return 0;
}
