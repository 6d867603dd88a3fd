// The validator: what must hold of every state. Builds with assertions run it before each instruction, and
// after each join and collection.
#include "analysis/domain/state/invariant.h"

#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/sym.h"

static bool is_before(const Cell *a, const Cell *b) {
    if (a->owner != b->owner)
        return a->owner < b->owner;
    return a->kind != b->kind ? a->kind < b->kind : a->offset < b->offset;
}

static const char *broken_in_cell(const State *state, uint32_t index) {
    const Cell *cell = &state->cells.at[index];
    if (cell->owner >= state->syms.count || cell->value.sym >= state->syms.count)
        return "a cell names a symbol that the state lacks";
    if (index && !is_before(cell - 1, cell))
        return "the cells are out of order";
    if (cell_kind_is_range(cell->kind) && cell->value.sym != SYM_CONSTANT)
        return "a range of bytes does not end at a constant";
    return NULL;
}

static bool points_into_an_object(const State *state, SymId id) {
    for (uint32_t steps = 0; sym_at(state, id)->op == OP_INSIDE; id = sym_at(state, id)->a.sym)
        if (++steps > state->syms.count)
            return false;
    return true;
}

static const char *broken_in_sym(const State *state, SymId id) {
    const Sym *sym = sym_at(state, id);
    if (sym->range.low > sym->range.high)
        return "a symbol has no value";
    if (sym_is_killed(sym) && !sym->died)
        return "a killed symbol does not say where";
    if (sym_may_be_owned(sym) && !sym->born)
        return "an owned symbol does not say where it was acquired";
    return points_into_an_object(state, id) ? NULL : "an interior pointer points into itself";
}

const char *invariant_broken(const StatePool *pool, const State *state) {
    for (uint32_t reg = 0; reg < pool->registers; reg++)
        if (state->regs[reg].sym >= state->syms.count)
            return "a register names a symbol that the state lacks";
    EACH_SYM(id, state)
        if (sym_at(state, id)->a.sym >= state->syms.count || sym_at(state, id)->b.sym >= state->syms.count)
            return "an expression names a symbol that the state lacks";
    const char *broken = NULL;
    for (uint32_t i = 0; !broken && i < state->cells.count; i++)
        broken = broken_in_cell(state, i);
    for (SymId id = SYM_FIRST; !broken && id < state->syms.count; id++)
        broken = broken_in_sym(state, id);
    return broken;
}
