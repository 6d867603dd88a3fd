// Access paths name the values that a function is given: parameters, globals, and what is loaded through
// them. A local object has one too. A value that has lost its exact path keeps Roots instead: the paths that
// it may be, or be found in.
//
// Paths unfold on demand, and all states of one function share them. Invariant: equal paths have one id, and
// a parent's id is lower than its children's. Their depth is limited, so a list or a tree does not unfold for
// ever.
#include "analysis/domain/state/access_path.h"

#include <stdlib.h>

#include "analysis/base/hash.h"
#include "analysis/domain/limits.h"
#include "analysis/ir/layout.h"

void access_path_table_start(AccessPaths *access_paths, const FlowTask *task) {
    *access_paths =
        (AccessPaths){.task = task, .table_size = 64, .deep_bits = (Roots)1 << ROOT_OTHER_GLOBALS};
    access_paths->table = memory_zeroed(access_paths->table_size, sizeof *access_paths->table);
    VEC_PUSH(access_paths->all, (AccessPath){.home = task});
}

void access_path_table_free(AccessPaths *access_paths) {
    free(access_paths->all.at);
    free(access_paths->table);
}

static AccessPathId *table_slot(const AccessPaths *access_paths, const AccessPath *key) {
    uint64_t place = (uint64_t)key->parent << 32 | (uint32_t)key->offset;
    uint64_t hash = hash_mix(place, key->kind == PATH_GLOBAL ? (uintptr_t)key->name : key->kind);
    for (;; hash++) {
        AccessPathId *slot = &access_paths->table[hash & (access_paths->table_size - 1)];
        const AccessPath *known = access_path_at(access_paths, *slot);
        if (!*slot ||
            (known->parent == key->parent && known->offset == key->offset && known->kind == key->kind &&
             known->step == key->step && (key->kind != PATH_GLOBAL || known->name == key->name)))
            return slot;
    }
}

static AccessPathId add(AccessPaths *access_paths, AccessPath access_path) {
    AccessPathId id = access_paths->all.count;
    access_path.root = access_path.parent ? access_path_at(access_paths, access_path.parent)->root : id;
    access_path.home = access_path_at(access_paths, access_path.parent)->home;
    access_path_at(access_paths, access_path.parent)->has_children = true;
    VEC_PUSH(access_paths->all, access_path);
    AccessPathId first = id;
    if (id * 2 > access_paths->table_size) {
        free(access_paths->table);
        access_paths->table_size *= 4;
        access_paths->table = memory_zeroed(access_paths->table_size, sizeof *access_paths->table);
        first = 1;
    }
    for (AccessPathId each = first; each <= id; each++)
        *table_slot(access_paths, access_path_at(access_paths, each)) = each;
    return id;
}

static AccessPathId find_or_add(AccessPaths *access_paths, AccessPath access_path) {
    AccessPathId known = *table_slot(access_paths, &access_path);
    return known ? known : add(access_paths, access_path);
}

AccessPathId access_path_root(AccessPaths *access_paths, uint8_t kind, int32_t offset, Atom name) {
    return find_or_add(access_paths,
                       (AccessPath){.kind = kind, .offset = offset, .name = name, .flags = INPUT_POINTER});
}

AccessPathId access_path_local(AccessPaths *access_paths, IrReg reg, uint32_t height) {
    return find_or_add(access_paths, (AccessPath){.kind = PATH_LOCAL,
                                                  .offset = (int32_t)reg,
                                                  .step = (int32_t)height,
                                                  .flags = INPUT_POINTER});
}

AccessPathId access_path_deep(AccessPaths *access_paths, AccessPathId parent) {
    const AccessPath *owner = access_path_at(access_paths, parent);
    if (owner->kind == PATH_DEEP)
        return parent;
    return find_or_add(
        access_paths,
        (AccessPath){.parent = parent, .kind = PATH_DEEP, .depth = owner->depth + 1, .flags = INPUT_POINTER});
}

AccessPathId access_path_element(AccessPaths *access_paths, AccessPathId owner, int32_t start, int32_t size,
                                 int32_t parameter) {
    const AccessPath *above = access_path_at(access_paths, owner);
    if (above->depth + 1 >= MAX_ACCESS_PATH_DEPTH || above->kind == PATH_DEEP || above->kind == PATH_VARARGS)
        return 0;
    return find_or_add(
        access_paths,
        (AccessPath){
            .parent = owner,
            .kind = PATH_ELEMENT,
            .depth = above->depth + 1,
            .offset = start,
            .step = element_step(size, parameter),
            .flags = INPUT_POINTER,
            .type = layout_array_at(above->home->unit, above->type, start, (uint32_t)size, NULL).element});
}

static void set_value_type(const IrUnit *unit, AccessPath *access_path, IrTypeId id) {
    const IrType *type = ir_type(unit, id);
    if (type->kind == IR_TYPE_POINTER) {
        access_path->flags |= INPUT_POINTER;
        access_path->type = type->target;
    } else if (type->kind == IR_TYPE_STRUCT || type->kind == IR_TYPE_UNION) {
        access_path->flags |= INPUT_POINTER | INPUT_BY_VALUE;
        access_path->type = id;
    } else if (id && !(access_path->flags & INPUT_POINTER) &&
               (type->kind != IR_TYPE_INTEGER || type->size != 4)) {
        access_path->flags |= INPUT_NO_HANDLE;
    }
}

static bool give_bit(AccessPaths *access_paths, AccessPathId id, bool deep) {
    if (access_paths->bit_count == ROOT_OTHER_GLOBALS)
        return false;
    access_paths->deep_bits |= (Roots)deep << access_paths->bit_count;
    access_paths->bits[access_paths->bit_count++] = (RootBit){id, deep};
    access_path_at(access_paths, id)->bits[deep] = (uint8_t)access_paths->bit_count;
    return true;
}

AccessPathId access_path_parameter(AccessPaths *access_paths, uint32_t index, IrTypeId type) {
    AccessPath access_path = {.kind = PATH_PARAMETER, .offset = (int32_t)index};
    set_value_type(access_paths->task->unit, &access_path, type);
    AccessPathId id = add(access_paths, access_path);
    // Parameters come first, so that there is a bit to fall back on when the rest have run out.
    if (index < PARAMETERS_WITH_BITS && give_bit(access_paths, id, false))
        give_bit(access_paths, id, true);
    return id;
}

static bool is_third_of_its_type(const AccessPaths *access_paths, const AccessPath *access_path) {
    const IrType *type = access_path_type(access_path);
    int same = 0;
    for (AccessPathId above = access_path->parent; above; above = access_path_at(access_paths, above)->parent)
        same += access_path_at(access_paths, above)->kind != PATH_ELEMENT &&
                access_path_type(access_path_at(access_paths, above)) == type;
    return type->kind == IR_TYPE_STRUCT && same >= 2;
}

AccessPathId access_path_find_load(const AccessPaths *access_paths, AccessPathId parent, int32_t offset) {
    return *table_slot(access_paths, &(AccessPath){.parent = parent, .kind = PATH_LOAD, .offset = offset});
}

AccessPathId access_path_load(AccessPaths *access_paths, AccessPathId parent, int32_t offset,
                              bool is_pointer) {
    AccessPathId known = access_path_find_load(access_paths, parent, offset);
    const AccessPath *owner = access_path_at(access_paths, parent);
    if (known || owner->depth >= MAX_ACCESS_PATH_DEPTH || owner->kind == PATH_DEEP ||
        owner->kind == PATH_VARARGS)
        return known;
    AccessPath access_path = {.parent = parent,
                              .kind = PATH_LOAD,
                              .depth = owner->depth + 1,
                              .home = owner->home,
                              .offset = offset,
                              .flags = is_pointer ? INPUT_POINTER : 0};
    const IrUnit *unit = owner->home->unit;
    set_value_type(unit, &access_path, layout_scalar_at(unit, owner->type, offset, NULL));
    return is_third_of_its_type(access_paths, &access_path) ? 0 : add(access_paths, access_path);
}

Roots access_path_roots(AccessPaths *access_paths, AccessPathId id, bool deep) {
    for (; access_path_is_input(access_paths, id);
         id = access_path_at(access_paths, id)->parent, deep = true) {
        const AccessPath *access_path = access_path_at(access_paths, id);
        bool deserves = !access_path->depth || (access_path->depth == 1 && access_path->kind == PATH_LOAD &&
                                                (access_path->flags & INPUT_POINTER));
        if (access_path->bits[deep] || (deserves && give_bit(access_paths, id, deep)))
            return (Roots)1 << (access_path->bits[deep] - 1);
        if (!access_path->parent)
            return (Roots)1 << ROOT_OTHER_GLOBALS;
    }
    return 0;
}

Roots access_path_deepen(AccessPaths *access_paths, Roots roots) {
    Roots deep = roots & access_paths->deep_bits;
    for (Roots rest = roots & ~deep; rest; rest &= rest - 1)
        deep |= access_path_roots(access_paths, access_paths->bits[__builtin_ctzll(rest)].access_path, true);
    return deep;
}

bool access_path_is_within(const AccessPaths *access_paths, AccessPathId id, AccessPathId above) {
    while (id && id != above)
        id = access_path_at(access_paths, id)->parent;
    return id != 0;
}
