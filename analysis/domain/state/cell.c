// The cells of a state: the places in memory that have been read or written, and the edges between objects.
//
// Invariant: cells are sorted by owner, kind and offset, and no key is there twice. So an object's cells lie
// together, and a look-up is a binary search.
#include "analysis/domain/state/cell.h"

#include <assert.h>
#include <string.h>

uint32_t cell_seek(const State *state, SymId owner, uint32_t cell_kind, int32_t offset) {
    uint64_t wanted = (uint64_t)owner << 32 | cell_kind;
    uint32_t index = 0;
    if (!state->cells.count || state->cells.at[state->cells.count - 1].owner < owner)
        return state->cells.count;
    // Without branches on the data, since this is the solver's most frequent step.
    for (uint32_t span = state->cells.count; span;) {
        uint32_t half = span / 2;
        const Cell *cell = &state->cells.at[index + half];
        uint64_t key = (uint64_t)cell->owner << 32 | cell->kind;
        uint32_t is_before = (key < wanted) | ((key == wanted) & (cell->offset < offset));
        index += is_before * (span - half);
        span = half;
    }
    return index;
}

static bool is_cell(const State *state, uint32_t index, SymId owner, uint32_t cell_kind, int32_t offset) {
    return cell_belongs(state, index, owner) && state->cells.at[index].kind == cell_kind &&
           state->cells.at[index].offset == offset;
}

Cell *cell_find(const State *state, SymId owner, uint32_t cell_kind, int32_t offset) {
    uint32_t index = cell_seek(state, owner, cell_kind, offset);
    return is_cell(state, index, owner, cell_kind, offset) ? &state->cells.at[index] : NULL;
}

Cell *cell_put(State *state, SymId owner, uint32_t cell_kind, int32_t offset, Value value) {
    assert(owner < state->syms.count);
    uint32_t index = cell_seek(state, owner, cell_kind, offset);
    if (!is_cell(state, index, owner, cell_kind, offset)) {
        VEC_RESERVE(state->cells, state->cells.count + 1);
        memmove(&state->cells.at[index + 1], &state->cells.at[index],
                (state->cells.count - index) * sizeof(Cell));
        state->cells.count++;
    }
    state->cells.at[index] =
        (Cell){.owner = owner, .kind = (uint16_t)cell_kind, .offset = offset, .value = value};
    return &state->cells.at[index];
}

void cell_remove(State *state, uint32_t index) {
    assert(index < state->cells.count);
    state->cells.count--;
    memmove(&state->cells.at[index], &state->cells.at[index + 1],
            (state->cells.count - index) * sizeof(Cell));
}
