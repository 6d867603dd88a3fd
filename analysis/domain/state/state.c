// Makes, copies and compares states. Dropped ones are kept for reuse, since a pass makes millions.
#include "analysis/domain/state/state.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/domain/state/sym.h"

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
    uint32_t hints = SYM_CARRIES | SYM_NEAR_LOCALS | SYM_INDEXED;
    return !memcmp(&a->range, &b->range, sizeof a->range) && !((a->flags ^ b->flags) & ~hints) &&
           a->access_path == b->access_path && a->roots == b->roots && a->kind == b->kind &&
           ownership_equal(a->ownership, b->ownership) &&
           !((a->inexact ^ b->inexact) & (INEXACT_OFFSET | INEXACT_STATE)) && a->op == b->op &&
           a->a.sym == b->a.sym && a->b.sym == b->b.sym && a->died == b->died;
}

bool state_same(const StatePool *pool, const State *a, const State *b) {
    bool same = a->syms.count == b->syms.count && a->cells.count == b->cells.count &&
                a->havocked == b->havocked && !memcmp(a->regs, b->regs, pool->registers * sizeof(Value));
    for (uint32_t i = 0; same && i < a->cells.count; i++) {
        const Cell *x = &a->cells.at[i];
        const Cell *y = &b->cells.at[i];
        same = x->owner == y->owner && x->kind == y->kind && x->offset == y->offset &&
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
