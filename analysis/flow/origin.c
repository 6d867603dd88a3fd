#include "analysis/flow/origin.h"

#include <stdlib.h>

#include "analysis/base/hash.h"
#include "analysis/flow/layout.h"

enum {
    PARAMETERS_WITH_BITS = 12
};

void origins_start(Origins *origins, const FlowTask *task) {
    *origins = (Origins){.task = task, .table_size = 64, .deep_bits = (Roots)1 << ROOT_OTHER_GLOBALS};
    origins->table = memory_zeroed(origins->table_size, sizeof *origins->table);
    VEC_PUSH(origins->all, (Origin){.home = task});
}

void origins_free(Origins *origins) {
    free(origins->all.at);
    free(origins->table);
}

static OriginId *table_slot(const Origins *origins, const Origin *key) {
    uint64_t place = (uint64_t)key->parent << 32 | (uint32_t)key->offset;
    uint64_t hash = hash_mix(place, key->kind == PATH_GLOBAL ? (uintptr_t)key->name : key->kind);
    for (;; hash++) {
        OriginId *slot = &origins->table[hash & (origins->table_size - 1)];
        const Origin *known = origin_at(origins, *slot);
        if (!*slot ||
            (known->parent == key->parent && known->offset == key->offset && known->kind == key->kind &&
             known->step == key->step && (key->kind != PATH_GLOBAL || known->name == key->name)))
            return slot;
    }
}

static OriginId add(Origins *origins, Origin origin) {
    OriginId id = origins->all.count;
    origin.root = origin.parent ? origin_at(origins, origin.parent)->root : id;
    origin.home = origin_at(origins, origin.parent)->home;
    origin_at(origins, origin.parent)->has_children = true;
    VEC_PUSH(origins->all, origin);
    OriginId first = id;
    if (id * 2 > origins->table_size) {
        free(origins->table);
        origins->table_size *= 4;
        origins->table = memory_zeroed(origins->table_size, sizeof *origins->table);
        first = 1;
    }
    for (OriginId each = first; each <= id; each++)
        *table_slot(origins, origin_at(origins, each)) = each;
    return id;
}

static OriginId find_or_add(Origins *origins, Origin origin) {
    OriginId known = *table_slot(origins, &origin);
    return known ? known : add(origins, origin);
}

OriginId origin_root(Origins *origins, uint8_t kind, int32_t offset, Atom name) {
    return find_or_add(origins,
                       (Origin){.kind = kind, .offset = offset, .name = name, .flags = ORIGIN_POINTER});
}

OriginId origin_local(Origins *origins, IrReg reg, uint32_t height) {
    return find_or_add(origins, (Origin){.kind = ORIGIN_LOCAL,
                                         .offset = (int32_t)reg,
                                         .step = (int32_t)height,
                                         .flags = ORIGIN_POINTER});
}

OriginId origin_deep(Origins *origins, OriginId parent) {
    const Origin *owner = origin_at(origins, parent);
    if (owner->kind == PATH_DEEP)
        return parent;
    return find_or_add(
        origins,
        (Origin){.parent = parent, .kind = PATH_DEEP, .depth = owner->depth + 1, .flags = ORIGIN_POINTER});
}

OriginId origin_element(Origins *origins, OriginId owner, int32_t start, int32_t size, int32_t parameter) {
    const Origin *above = origin_at(origins, owner);
    if (above->depth + 1 >= ORIGIN_MAX_DEPTH || above->kind == PATH_DEEP || above->kind == PATH_VARARGS)
        return 0;
    return find_or_add(
        origins,
        (Origin){.parent = owner,
                 .kind = PATH_ELEMENT,
                 .depth = above->depth + 1,
                 .offset = start,
                 .step = element_step(size, parameter),
                 .flags = ORIGIN_POINTER,
                 .type =
                     layout_array_at(above->home->unit, above->type, start, (uint32_t)size, NULL).element});
}

static void set_value_type(const IrUnit *unit, Origin *origin, IrTypeId id) {
    const IrType *type = ir_type(unit, id);
    if (type->kind == IR_TYPE_POINTER) {
        origin->flags |= ORIGIN_POINTER;
        origin->type = type->target;
    } else if (type->kind == IR_TYPE_STRUCT || type->kind == IR_TYPE_UNION) {
        origin->flags |= ORIGIN_POINTER | ORIGIN_BY_VALUE;
        origin->type = id;
    } else if (id && !(origin->flags & ORIGIN_POINTER) &&
               (type->kind != IR_TYPE_INTEGER || type->size != 4)) {
        origin->flags |= ORIGIN_NO_HANDLE;
    }
}

static bool give_bit(Origins *origins, OriginId id, bool deep) {
    if (origins->bit_count == ROOT_OTHER_GLOBALS)
        return false;
    origins->deep_bits |= (Roots)deep << origins->bit_count;
    origins->bits[origins->bit_count++] = (RootBit){id, deep};
    origin_at(origins, id)->bits[deep] = (uint8_t)origins->bit_count;
    return true;
}

OriginId origin_parameter(Origins *origins, uint32_t index, IrTypeId type) {
    Origin origin = {.kind = PATH_PARAMETER, .offset = (int32_t)index};
    set_value_type(origins->task->unit, &origin, type);
    OriginId id = add(origins, origin);
    // Parameters come first, so that there is a bit to fall back on when the rest have run out.
    if (index < PARAMETERS_WITH_BITS && give_bit(origins, id, false))
        give_bit(origins, id, true);
    return id;
}

static bool is_third_of_its_type(const Origins *origins, const Origin *origin) {
    const IrType *type = origin_type(origin);
    int same = 0;
    for (OriginId above = origin->parent; above; above = origin_at(origins, above)->parent)
        same +=
            origin_at(origins, above)->kind != PATH_ELEMENT && origin_type(origin_at(origins, above)) == type;
    return type->kind == IR_TYPE_STRUCT && same >= 2;
}

OriginId origin_find_load(const Origins *origins, OriginId parent, int32_t offset) {
    return *table_slot(origins, &(Origin){.parent = parent, .kind = PATH_LOAD, .offset = offset});
}

OriginId origin_load(Origins *origins, OriginId parent, int32_t offset, bool is_pointer) {
    OriginId known = origin_find_load(origins, parent, offset);
    const Origin *owner = origin_at(origins, parent);
    if (known || owner->depth >= ORIGIN_MAX_DEPTH || owner->kind == PATH_DEEP || owner->kind == PATH_VARARGS)
        return known;
    Origin origin = {.parent = parent,
                     .kind = PATH_LOAD,
                     .depth = owner->depth + 1,
                     .home = owner->home,
                     .offset = offset,
                     .flags = is_pointer ? ORIGIN_POINTER : 0};
    const IrUnit *unit = owner->home->unit;
    set_value_type(unit, &origin, layout_scalar_at(unit, owner->type, offset, NULL));
    return is_third_of_its_type(origins, &origin) ? 0 : add(origins, origin);
}

Roots origin_roots(Origins *origins, OriginId id, bool deep) {
    for (; origin_is_input(origins, id); id = origin_at(origins, id)->parent, deep = true) {
        const Origin *origin = origin_at(origins, id);
        bool deserves = !origin->depth ||
                        (origin->depth == 1 && origin->kind == PATH_LOAD && (origin->flags & ORIGIN_POINTER));
        if (origin->bits[deep] || (deserves && give_bit(origins, id, deep)))
            return (Roots)1 << (origin->bits[deep] - 1);
        if (!origin->parent)
            return (Roots)1 << ROOT_OTHER_GLOBALS;
    }
    return 0;
}

Roots origin_deepen(Origins *origins, Roots roots) {
    Roots deep = roots & origins->deep_bits;
    for (Roots rest = roots & ~deep; rest; rest &= rest - 1)
        deep |= origin_roots(origins, origins->bits[__builtin_ctzll(rest)].origin, true);
    return deep;
}
