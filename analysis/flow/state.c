#include "analysis/flow/state.h"

#include <stdlib.h>
#include <string.h>

enum {
    LOWEST_ADDRESS = 4096
};

State *state_new(StatePool *pool) {
    State *state = pool->spare;
    if (!state) {
        state = memory_zeroed(1, sizeof *state + (pool->registers + pool->extra_room) * sizeof(Value));
        state->regs = (Value *)(state + 1);
        sym_new(state, KIND_VALUE, 0);
        sym_new(state, KIND_VALUE, 0);
        return state;
    }
    pool->spare = state->next_spare;
    *state = (State){.regs = state->regs, .syms = state->syms, .cells = state->cells};
    state->syms.count = SYM_FIRST;
    state->cells.count = 0;
    return state;
}

State *state_clone(StatePool *pool, const State *state) {
    State *copy = state_new(pool);
    State storage = *copy;
    *copy = *state;
    copy->regs = storage.regs;
    copy->syms = storage.syms;
    copy->cells = storage.cells;
    VEC_RESERVE(copy->syms, state->syms.count);
    VEC_RESERVE(copy->cells, state->cells.count + 1);
    copy->syms.count = state->syms.count;
    copy->cells.count = state->cells.count;
    memcpy(copy->regs, state->regs, pool->registers * sizeof(Value));
    memcpy(copy->syms.at, state->syms.at, state->syms.count * sizeof(Sym));
    if (state->cells.count)
        memcpy(copy->cells.at, state->cells.at, state->cells.count * sizeof(Cell));
    return copy;
}

static bool sym_same(const Sym *a, const Sym *b) {
    uint32_t hints = SYM_CARRIES | SYM_IN_HAND | SYM_INDEXED;
    return !memcmp(&a->range, &b->range, sizeof a->range) && !((a->flags ^ b->flags) & ~hints) &&
           a->origin == b->origin && a->roots == b->roots && a->kind == b->kind &&
           ownership_equal(a->ownership, b->ownership) &&
           !((a->inexact ^ b->inexact) & (INEXACT_OFFSET | INEXACT_STATE)) && a->op == b->op &&
           a->a.sym == b->a.sym && a->b.sym == b->b.sym && a->died == b->died;
}

bool state_same(const StatePool *pool, const State *a, const State *b) {
    bool same = a->syms.count == b->syms.count && a->cells.count == b->cells.count &&
                a->blurred == b->blurred && !memcmp(a->regs, b->regs, pool->registers * sizeof(Value));
    for (uint32_t i = 0; same && i < a->cells.count; i++) {
        const Cell *x = &a->cells.at[i];
        const Cell *y = &b->cells.at[i];
        same = x->owner == y->owner && x->slot == y->slot && x->offset == y->offset &&
               x->value.sym == y->value.sym && x->value.offset == y->value.offset;
    }
    for (SymId id = SYM_FIRST; same && id < a->syms.count; id++)
        same = sym_same(sym_at(a, id), sym_at(b, id));
    return same;
}

void state_drop(StatePool *pool, State *state) {
    state->next_spare = pool->spare;
    pool->spare = state;
}

void state_drop_all(StatePool *pool, States *states) {
    for (uint32_t i = 0; i < states->count; i++)
        state_drop(pool, states->at[i]);
    free(states->at);
    *states = (States){0};
}

void state_pool_free(StatePool *pool) {
    while (pool->spare) {
        State *state = pool->spare;
        pool->spare = state->next_spare;
        free(state->syms.at);
        free(state->cells.at);
        free(state);
    }
}

SymId sym_new(State *state, SymKind kind, uint32_t flags) {
    bool is_address =
        kind == KIND_LOCAL || kind == KIND_STACK || kind == KIND_STATIC || kind == KIND_FUNCTION;
    VEC_PUSH(state->syms, (Sym){.range = is_address ? range_between(LOWEST_ADDRESS, INT32_MAX) : range_any(),
                                .flags = (uint16_t)(flags | (is_address ? SYM_POINTER : 0)),
                                .kind = (uint8_t)kind,
                                .op = OP_NONE});
    return state->syms.count - 1;
}

SymId sym_find(const State *state, OriginId origin) {
    EACH_SYM(id, state)
        if (sym_at(state, id)->origin == origin)
            return id;
    return 0;
}

SymId sym_add_origin(State *state, const Origins *origins, OriginId origin) {
    const Origin *about = origin_at(origins, origin);
    SymKind kind = about->kind == PATH_GLOBAL ? KIND_STATIC : KIND_VALUE;
    SymId id = sym_new(state, about->kind == ORIGIN_LOCAL ? KIND_LOCAL : kind,
                       about->flags & ORIGIN_POINTER ? SYM_POINTER : 0);
    sym_at(state, id)->origin = origin;
    return id;
}

SymId sym_of_origin(State *state, const Origins *origins, OriginId origin) {
    SymId id = sym_find(state, origin);
    return id ? id : sym_add_origin(state, origins, origin);
}

uint32_t cell_seek(const State *state, SymId owner, uint32_t slot, int32_t offset) {
    uint64_t wanted = (uint64_t)owner << 32 | slot;
    uint32_t index = 0;
    if (!state->cells.count || state->cells.at[state->cells.count - 1].owner < owner)
        return state->cells.count;
    // Without branches on the data, since this is the solver's most frequent step.
    for (uint32_t span = state->cells.count; span;) {
        uint32_t half = span / 2;
        const Cell *cell = &state->cells.at[index + half];
        uint64_t key = (uint64_t)cell->owner << 32 | cell->slot;
        uint32_t is_before = (key < wanted) | ((key == wanted) & (cell->offset < offset));
        index += is_before * (span - half);
        span = half;
    }
    return index;
}

static bool is_cell(const State *state, uint32_t index, SymId owner, uint32_t slot, int32_t offset) {
    return cell_belongs(state, index, owner) && state->cells.at[index].slot == slot &&
           state->cells.at[index].offset == offset;
}

Cell *cell_find(const State *state, SymId owner, uint32_t slot, int32_t offset) {
    uint32_t index = cell_seek(state, owner, slot, offset);
    return is_cell(state, index, owner, slot, offset) ? &state->cells.at[index] : NULL;
}

Cell *cell_put(State *state, SymId owner, uint32_t slot, int32_t offset, Value value) {
    uint32_t index = cell_seek(state, owner, slot, offset);
    if (!is_cell(state, index, owner, slot, offset)) {
        VEC_RESERVE(state->cells, state->cells.count + 1);
        memmove(&state->cells.at[index + 1], &state->cells.at[index],
                (state->cells.count - index) * sizeof(Cell));
        state->cells.count++;
    }
    state->cells.at[index] = (Cell){.owner = owner, .slot = (uint16_t)slot, .offset = offset, .value = value};
    return &state->cells.at[index];
}

void cell_remove(State *state, uint32_t index) {
    state->cells.count--;
    memmove(&state->cells.at[index], &state->cells.at[index + 1],
            (state->cells.count - index) * sizeof(Cell));
}
