// The cells of a state: the places in memory that have been read or written, and the edges between objects.
#pragma once
#include "analysis/domain/state/state.h"

uint32_t cell_seek(const State *state, SymId owner, uint32_t cell_kind,
                   int32_t offset); // the first not before
Cell *cell_find(const State *state, SymId owner, uint32_t cell_kind, int32_t offset);
Cell *cell_put(State *state, SymId owner, uint32_t cell_kind, int32_t offset, Value value);
void cell_remove(State *state, uint32_t index);

static inline bool cell_kind_is_range(uint32_t cell_kind) {
    return cell_kind == CELL_ZERO || cell_kind == CELL_HAVOC || cell_kind == CELL_HAVOC_NUMBERS;
}

static inline bool cell_kind_is_content(uint32_t cell_kind) {
    return cell_kind == CELL_HELD || cell_kind == CELL_OWNED || cell_kind == CELL_REST;
}

static inline bool cell_kind_is_edge(uint32_t cell_kind) {
    return cell_kind_is_content(cell_kind) || cell_kind == CELL_DEPENDS;
}

static inline bool cell_kind_is_named(uint32_t cell_kind) {
    return cell_kind >= CELL_NAMED;
}

static inline bool cell_kind_is_typestate(uint32_t cell_kind) {
    return cell_kind_is_named(cell_kind) && (cell_kind - CELL_NAMED) % 2 == 0;
}

static inline bool cell_kind_is_in_place(uint32_t cell_kind) {
    return cell_kind_is_named(cell_kind) && (cell_kind - CELL_NAMED) % 2 == 1;
}

static inline bool cell_belongs(const State *state, uint32_t index, SymId owner) {
    return index < state->cells.count && state->cells.at[index].owner == owner;
}

// Whether the object has a typestate or is an in-place resource.
static inline bool cell_has_named(const State *state, SymId owner) {
    return cell_belongs(state, cell_seek(state, owner, CELL_NAMED, INT32_MIN), owner);
}

#define EACH_CELL(index, state, owner)                                                                       \
    for (uint32_t index = cell_seek(state, owner, 0, INT32_MIN); cell_belongs(state, index, owner); (index)++)
