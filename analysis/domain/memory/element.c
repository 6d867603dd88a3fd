// Elements of the caller's arrays that a parameter picks, as in table->slots[i].
//
// Two indexes may be equal, so an element counts as an input only while the state knows of no other in its
// array.
#include "analysis/domain/memory/element.h"

#include "analysis/domain/memory/heap.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/value.h"

static AccessPathId element_at(Domain *domain, const State *state, Value at) {
    const Sym *inside = sym_at(state, at.sym);
    if (inside->op != OP_INSIDE || at.offset < 0 || at.offset >= inside->number ||
        inside->number > ELEMENT_MAX_SIZE)
        return 0;
    const Sym *array = sym_at(state, inside->a.sym);
    const AccessPath *index = domain_path_of(domain, sym_at(state, inside->b.sym));
    if (index->kind != PATH_PARAMETER || index->offset >= ELEMENT_PARAMETERS || inside->b.offset ||
        !domain_is_input(domain, array) || domain_is_aliased(domain, array) || array->ownership.is_havocked ||
        (domain_path_of(domain, array)->flags & INPUT_CONSTANT))
        return 0;
    return access_path_element(&domain->access_paths, array->access_path, inside->a.offset, inside->number,
                               index->offset);
}

// An element that is known under another index may be this one.
static bool is_untouched(const State *state, Region array, bool is_pointer) {
    EACH_CELL(i, state, array.at.sym) {
        const Cell *cell = &state->cells.at[i];
        if (cell_kind_is_range(cell->kind)) {
            if (cell->offset < region_end(array) && region_start(array) < cell->value.offset &&
                !(is_pointer && cell->kind == CELL_HAVOC_NUMBERS))
                return false;
        } else if (cell->kind == CELL_DATA ? region_has(array, cell->offset)
                                           : !cell_kind_is_named(cell->kind)) {
            return false;
        }
    }
    return true;
}

Value element_input(Domain *domain, State *state, Value at, bool is_pointer) {
    AccessPathId element = element_at(domain, state, at);
    if (!element || !is_untouched(state, region_in_object(state, (Region){at, 0}), is_pointer))
        return VALUE_UNKNOWN;
    const AccessPath *array = domain_path(domain, domain_path(domain, element)->parent);
    if (array->kind == PATH_GLOBAL && heap_is_global_havocked(state, array, is_pointer))
        return VALUE_UNKNOWN;
    AccessPathId loaded = access_path_load(&domain->access_paths, element, at.offset, is_pointer);
    return loaded ? value_of(sym_of_access_path(state, &domain->access_paths, loaded)) : VALUE_UNKNOWN;
}

// The function has changed states in this array under other indexes, so this one may not be the caller's.
static bool has_other_states(const State *state, Region array) {
    for (const Lost *lost = state->lost; lost; lost = lost->next)
        if (lost->is_anonymous)
            return true;
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        Value place = region_in_object(state, (Region){{cell->owner, cell->offset}, 0}).at;
        if (cell_kind_is_typestate(cell->kind) && place.sym == array.at.sym &&
            region_has(array, place.offset))
            return true;
    }
    return false;
}

Value element_for_states(Domain *domain, State *state, Value at) {
    AccessPathId element = element_at(domain, state, at);
    if (!element ||
        (!sym_find(state, element) && has_other_states(state, region_in_object(state, (Region){at, 0}))))
        return at;
    return (Value){sym_of_access_path(state, &domain->access_paths, element), at.offset};
}
