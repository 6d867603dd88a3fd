#include "analysis/flow/element.h"

#include "analysis/flow/heap.h"

static OriginId origin_of(Solver *solver, const State *state, Value at) {
    const Sym *inside = sym_at(state, at.sym);
    if (inside->op != OP_INSIDE || at.offset < 0 || at.offset >= inside->number ||
        inside->number > ELEMENT_MAX_SIZE)
        return 0;
    const Sym *array = sym_at(state, inside->a.sym);
    const Origin *index = solver_origin(solver, sym_at(state, inside->b.sym)->origin);
    if (index->kind != PATH_PARAMETER || index->offset >= ELEMENT_PARAMETERS || inside->b.offset ||
        !solver_is_input(solver, array) || solver_is_aliased(solver, array) || array->ownership.is_havocked ||
        (solver_origin(solver, array->origin)->flags & ORIGIN_CONSTANT))
        return 0;
    return origin_element(&solver->origins, array->origin, inside->a.offset, inside->number, index->offset);
}

// An element that is known under another index may be this one.
static bool is_untouched(const State *state, Region array, bool is_pointer) {
    EACH_CELL(i, state, array.at.sym) {
        const Cell *cell = &state->cells.at[i];
        if (slot_is_range(cell->slot)) {
            if (cell->offset < region_end(array) && region_start(array) < cell->value.offset &&
                !(is_pointer && cell->slot == SLOT_BLUR_NUMBERS))
                return false;
        } else if (cell->slot == SLOT_DATA ? region_has(array, cell->offset) : !slot_is_named(cell->slot)) {
            return false;
        }
    }
    return true;
}

Value element_input(Solver *solver, State *state, Value at, bool is_pointer) {
    OriginId element = origin_of(solver, state, at);
    if (!element || !is_untouched(state, region_in_object(state, (Region){at, 0}), is_pointer))
        return VALUE_UNKNOWN;
    const Origin *array = solver_origin(solver, solver_origin(solver, element)->parent);
    if (array->kind == PATH_GLOBAL && heap_is_global_blurred(state, array, is_pointer))
        return VALUE_UNKNOWN;
    OriginId loaded = origin_load(&solver->origins, element, at.offset, is_pointer);
    return loaded ? value_of(sym_of_origin(state, &solver->origins, loaded)) : VALUE_UNKNOWN;
}

// The function has changed states in this array under other indexes, so this one may not be the caller's.
static bool has_other_states(const State *state, Region array) {
    for (const Lost *lost = state->lost; lost; lost = lost->next)
        if (lost->is_anonymous)
            return true;
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        Value place = region_in_object(state, (Region){{cell->owner, cell->offset}, 0}).at;
        if (slot_is_stance(cell->slot) && place.sym == array.at.sym && region_has(array, place.offset))
            return true;
    }
    return false;
}

Value element_for_states(Solver *solver, State *state, Value at) {
    OriginId element = origin_of(solver, state, at);
    if (!element ||
        (!sym_find(state, element) && has_other_states(state, region_in_object(state, (Region){at, 0}))))
        return at;
    return (Value){sym_of_origin(state, &solver->origins, element), at.offset};
}
