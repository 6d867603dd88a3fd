#include "analysis/flow/trim.h"

#include "analysis/flow/heap.h"
#include "analysis/flow/layout.h"
#include "analysis/flow/story.h"
#include "analysis/flow/touch.h"

enum {
    MAX_NEW_DEPTH = 3
};

static bool is_resource(const Sym *sym) {
    return sym_is_owned_or_killed(sym) || (sym->flags & SYM_CARRIES) || sym_is_on_stack(sym);
}

// The object's cells of this kind have been dropped.
static void blur_owner(Solver *solver, State *state, SymId owner, bool with_pointers) {
    const Sym *sym = sym_at(state, owner);
    const Origin *origin = solver_origin(solver, sym->origin);
    if (origin->kind == PATH_GLOBAL &&
        (!with_pointers || !(origin->flags & ORIGIN_PRIVATE) || solver->touches.count > MANY_TOUCHES)) {
        bool with_statics = with_pointers && (origin->flags & ORIGIN_PRIVATE);
        state->blurred |=
            BLURRED_NUMBERS | (with_pointers ? BLURRED_EXTERN : 0) | (with_statics ? BLURRED_STATIC : 0);
        solver->flags |= with_statics ? CONTRACT_CHANGES_GLOBALS : CONTRACT_OPAQUE;
        return;
    }
    Reach what = with_pointers ? REACH_CHANGE : REACH_CHANGE_NUMBERS;
    if (origin->depth > 1)
        touch_roots(solver, origin_roots(&solver->origins, origin->parent, true), what);
    else if (sym->origin)
        touch_object(solver, sym, what, 0, 0);
    heap_mark_blurred(state, (Region){value_of(owner), 0}, !with_pointers);
}

static bool is_plain(const State *state, const Cell *cell) {
    return cell->slot == SLOT_DATA && !is_resource(sym_at(state, value_object(state, cell->value)));
}

static bool is_count(const State *state, const Cell *cell) {
    return !(cell->flags & CELL_POINTER) && sym_at(state, cell->value.sym)->origin &&
           (cell->value.offset == 1 || cell->value.offset == -1);
}

// NULL left in an out-parameter tells the caller as much as the result does.
static bool is_answer(const Solver *solver, const State *state, const Cell *cell) {
    const Origin *owner = solver_origin(solver, sym_at(state, cell->owner)->origin);
    return owner->kind == PATH_PARAMETER && !cell->offset && (cell->flags & CELL_WRITTEN) &&
           cell->value.sym == SYM_CONSTANT && ir_type(solver->unit, owner->type)->kind == IR_TYPE_POINTER;
}

static void drop_plain_cells(Solver *solver, State *state, SymId owner, bool with_pointers,
                             bool spares_counts) {
    bool has_dropped[2] = {false, false};
    for (uint32_t i = cell_seek(state, owner, 0, INT32_MIN); cell_belongs(state, i, owner);) {
        Cell cell = state->cells.at[i];
        bool is_pointer = cell.flags & CELL_POINTER;
        if (!is_plain(state, &cell) || (is_pointer && !with_pointers) ||
            (spares_counts && is_count(state, &cell)) || is_answer(solver, state, &cell)) {
            i++;
            continue;
        }
        cell_remove(state, i);
        if (!(cell.flags & CELL_WRITTEN))
            continue;
        has_dropped[is_pointer] = true;
        if (is_pointer ||
            (!cell.value.offset && !solver_origin(solver, sym_at(state, cell.value.sym)->origin)->depth))
            heap_hand_on(solver, state, cell.value);
    }
    if (has_dropped[0] || has_dropped[1])
        blur_owner(solver, state, owner, has_dropped[1]);
}

void trim_facts(Solver *solver, State *state) {
    SymId done = 0;
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        const Sym *owner = sym_at(state, cell->owner);
        bool is_cached = !owner->origin && (cell->flags & CELL_WRITTEN);
        if (cell->owner > done && (!(cell->flags & CELL_POINTER) || is_cached) && is_plain(state, cell) &&
            !sym_is_private(owner)) {
            done = cell->owner;
            drop_plain_cells(solver, state, done, is_cached && (cell->flags & CELL_POINTER), false);
            i = cell_seek(state, done + 1, 0, INT32_MIN) - 1;
        }
    }
    EACH_SYM(id, state) {
        Sym *sym = sym_at(state, id);
        if (sym->op > IR_GE && sym->op < OP_INSIDE) {
            sym->op = OP_NONE;
            sym->a = sym->b = value_constant(0);
        }
        if (sym->kind == KIND_VALUE && solver_origin(solver, sym->origin)->depth && !is_resource(sym) &&
            !(state->has_resources && (sym->flags & SYM_POINTER) && sym_is_nothing(sym)))
            sym->range = range_any();
    }
    solver->is_trimmed = true;
}

static bool is_global_store(const Solver *solver, const State *state, const Cell *cell) {
    return cell->slot == SLOT_DATA && (cell->flags & CELL_WRITTEN) &&
           solver_origin(solver, sym_at(state, cell->owner)->origin)->kind == PATH_GLOBAL;
}

void trim_globals(Solver *solver, State *state, uint32_t limit) {
    uint32_t count = 0;
    for (const Cell *cell = state->cells.at; cell != VEC_END(state->cells); cell++)
        count += is_global_store(solver, state, cell);
    if (count <= limit)
        return;
    for (uint32_t i = 0; count > limit / 2;) {
        Cell cell = state->cells.at[i];
        if (!is_global_store(solver, state, &cell)) {
            i++;
            continue;
        }
        cell_remove(state, i);
        count--;
        if (sym_is_owned_or_killed(sym_at(state, cell.value.sym)))
            story_doubt(solver, "more globals are in use here than can be followed");
        heap_hand_on(solver, state, cell.value);
    }
    state->blurred |= BLURRED_NUMBERS | BLURRED_EXTERN | BLURRED_STATIC;
    solver->flags |= CONTRACT_CHANGES_GLOBALS;
}

void trim_counters(Solver *solver, State *state) {
    for (uint32_t reg = 0; reg < solver->pool->registers; reg++) {
        Value value = state->regs[reg];
        const Sym *sym = sym_at(state, value.sym);
        if (value.sym != SYM_UNKNOWN && bit_test(solver->graph->counters, reg) && !is_resource(sym) &&
            !(sym->flags & SYM_POINTER))
            state->regs[reg] = VALUE_UNKNOWN;
    }
}

static bool is_near(const Solver *solver, OriginId id, uint8_t depth) {
    const Origin *origin = solver_origin(solver, id);
    bool is_global = solver_origin(solver, origin->root)->kind == PATH_GLOBAL;
    return origin->depth + is_global < depth;
}

void trim_resources(Solver *solver, State *state, uint8_t depth) {
    EACH_SYM(id, state) {
        Sym *sym = sym_at(state, id);
        const Origin origin = *solver_origin(solver, sym->origin);
        bool is_said =
            !sym_is_killed(sym) && origin.depth && solver_origin(solver, origin.parent)->bits[1] &&
            ((solver->reached[REACH_KILL] >> (solver_origin(solver, origin.parent)->bits[1] - 1)) & 1);
        if (!origin.depth || !sym_may_be_killed(sym) || (sym->flags & SYM_IN_HAND) ||
            (is_near(solver, sym->origin, depth) && !is_said))
            continue;
        if (!sym_is_nothing(sym) && !is_said)
            touch_roots(solver, origin_roots(&solver->origins, sym->origin, false), REACH_KILL);
        ownership_forget_kill(&sym->ownership);
        sym->flags &= ~(SYM_QUIET | SYM_CARRIES);
        sym->inexact &= ~INEXACT_EFFECTS;
        sym->died = NULL;
    }
    for (uint32_t i = 0; i < state->cells.count; i++) {
        Cell *cell = &state->cells.at[i];
        const Sym *value = sym_at(state, value_object(state, cell->value));
        const Sym *owner = sym_at(state, cell->owner);
        if (cell->slot != SLOT_DATA || !solver_is_input(solver, owner) || value->origin ||
            (value->flags & SYM_IN_HAND) || !sym_is_owned_or_killed(value) || !sym_is_releasable(value) ||
            (depth && is_near(solver, owner->origin, depth - 1)))
            continue;
        Value dropped = cell->value;
        cell->value = VALUE_UNKNOWN;
        heap_hand_on(solver, state, dropped);
    }
}

// 'types' are those of the objects on the way here, the last of them this one's.
static void trim_new_object(Solver *solver, State *state, Value object, IrTypeId *types, int depth) {
    const IrUnit *unit = solver->unit;
    EACH_CELL(i, state, object.sym) {
        Cell *cell = &state->cells.at[i];
        const Sym *value = sym_at(state, cell->value.sym);
        if (cell->slot != SLOT_DATA || !(cell->flags & CELL_POINTER) || value->origin ||
            !sym_is_releasable(value) || (!value->born && !depth) || cell->value.sym < SYM_FIRST ||
            cell->value.sym == object.sym)
            continue;
        const IrType *member = ir_type(
            unit, layout_scalar_at(unit, types[depth], offset_add(cell->offset, -object.offset), NULL));
        IrTypeId target = member->kind == IR_TYPE_POINTER ? member->target : 0;
        bool recurs = depth == MAX_NEW_DEPTH;
        for (int k = 1; k <= depth; k++)
            recurs |= ir_type(unit, types[k]) == ir_type(unit, target) &&
                      ir_type(unit, target)->kind == IR_TYPE_STRUCT;
        Value child = cell->value;
        if (recurs) {
            cell->value = VALUE_UNKNOWN;
            heap_hand_on_new(solver, state, child, object.sym);
        } else if (value->born) {
            types[depth + 1] = target;
            trim_new_object(solver, state, child, types, depth + 1);
        }
    }
}

void trim_recursion(Solver *solver, State *state) {
    IrTypeId types[MAX_NEW_DEPTH + 1] = {0};
    const Sym *result = sym_at(state, state->regs[0].sym);
    types[1] =
        solver->returns_pointer ? ir_type(solver->unit, solver->result_type)->target : solver->result_type;
    if (result->born && !result->origin)
        trim_new_object(solver, state, state->regs[0], types, 1);
    EACH_SYM(id, state) {
        types[0] = solver_origin(solver, sym_at(state, id)->origin)->type;
        if (solver_is_input(solver, sym_at(state, id)) && (sym_at(state, id)->flags & SYM_CARRIES))
            trim_new_object(solver, state, value_of(id), types, 0);
    }
}

static bool has_lost_its_numbers(const State *state, SymId owner) {
    return cell_find(state, owner, SLOT_BLUR_NUMBERS, INT32_MIN) ||
           cell_find(state, owner, SLOT_BLUR, INT32_MIN);
}

void trim_dead_members(Solver *solver, State *state) {
    for (uint32_t i = 0; i < state->cells.count; i++) {
        Cell *cell = &state->cells.at[i];
        if (cell->slot == SLOT_DATA && (cell->flags & CELL_WRITTEN) &&
            sym_is_dead(sym_at(state, cell->value.sym)) && has_lost_its_numbers(state, cell->owner))
            cell->value = VALUE_UNKNOWN;
    }
    EACH_SYM(id, state) {
        const Origin *origin = solver_origin(solver, sym_at(state, id)->origin);
        SymId owner =
            origin->kind == PATH_LOAD && sym_is_dead(sym_at(state, id)) ? sym_find(state, origin->parent) : 0;
        if (owner && !sym_is_killed(sym_at(state, owner)) && has_lost_its_numbers(state, owner) &&
            !cell_find(state, owner, SLOT_DATA, origin->offset))
            cell_put(state, owner, SLOT_DATA, origin->offset, VALUE_UNKNOWN)->flags =
                CELL_WRITTEN | (origin->flags & ORIGIN_POINTER ? CELL_POINTER : 0);
    }
}

// Of the object whose first cell this is.
static uint32_t count_stores(const State *state, uint32_t first, bool of_pointers) {
    uint32_t count = 0;
    for (uint32_t i = first; cell_belongs(state, i, state->cells.at[first].owner); i++) {
        const Cell *cell = &state->cells.at[i];
        count += is_plain(state, cell) && (cell->flags & CELL_WRITTEN) &&
                 !!(cell->flags & CELL_POINTER) == of_pointers;
    }
    return count;
}

static bool is_forgotten(const Solver *solver, const State *state, OriginId origin) {
    return sym_at(state, sym_find(state, solver_origin(solver, origin)->root))->ownership.is_havocked;
}

void trim_stores(Solver *solver, State *state, uint32_t limit) {
    uint32_t listed = 0;
    // Pointers say more than numbers, and what is near a parameter more than what is far.
    for (int round = 0; round < 4; round++) {
        bool of_pointers = round % 2 == 0;
        for (uint32_t i = 0; i < state->cells.count;) {
            SymId owner = state->cells.at[i].owner;
            const Sym *sym = sym_at(state, owner);
            bool is_far = !is_near(solver, sym->origin, 1);
            uint32_t count = solver_is_input(solver, sym) && is_far == (round >= 2)
                                 ? count_stores(state, i, of_pointers)
                                 : 0;
            if (count && (listed + count > limit || is_forgotten(solver, state, sym->origin) ||
                          solver_origin(solver, sym->origin)->depth > 1))
                drop_plain_cells(solver, state, owner, of_pointers, !is_far);
            else
                listed += count;
            while (cell_belongs(state, i, owner))
                i++;
        }
    }
}
