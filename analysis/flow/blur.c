// What is left of the facts when code that is not followed may keep or change an object.
#include <string.h>

#include "analysis/flow/call.h"
#include "analysis/flow/layout.h"
#include "analysis/flow/stance.h"
#include "analysis/flow/story.h"
#include "analysis/flow/touch.h"

static void reach_cells(Solver *solver, const State *state, Region region, uint32_t *seen) {
    EACH_CELL(i, state, region.at.sym) {
        const Cell *cell = &state->cells.at[i];
        bool has_place = cell->slot == SLOT_DATA || slot_is_life(cell->slot);
        SymId object = value_object(state, cell->value);
        if (object < SYM_FIRST || seen[object] || slot_is_stance(cell->slot) ||
            (has_place && !region_has(region, cell->offset)))
            continue;
        seen[object] = 1;
        VEC_PUSH(solver->found, object);
    }
    OriginId origin = sym_at(state, region.at.sym)->origin;
    for (SymId id = SYM_FIRST;
         origin && solver_origin(solver, origin)->has_children && id < state->syms.count; id++) {
        const Origin *child = solver_origin(solver, sym_at(state, id)->origin);
        while (child->parent && child->parent != origin)
            child = solver_origin(solver, child->parent);
        if (child->parent && !seen[id] &&
            (child->kind == PATH_DEEP || region_has(region, child->offset) ||
             (child->kind == PATH_ELEMENT && !region.size))) {
            seen[id] = 1;
            VEC_PUSH(solver->found, id);
        }
    }
}

void heap_reach(Solver *solver, const State *state, Region region) {
    solver->found.count = 0;
    region = region_in_object(state, region);
    if (region.at.sym < SYM_FIRST)
        return;
    uint32_t *seen = solver_marks(solver, state);
    seen[region.at.sym] = 1;
    reach_cells(solver, state, region, seen);
    for (uint32_t i = 0; i < solver->found.count; i++)
        if (sym_at(state, solver->found.at[i])->flags & SYM_POINTER)
            reach_cells(solver, state, (Region){value_of(solver->found.at[i]), 0}, seen);
}

static bool is_below(const Solver *solver, OriginId origin, OriginId above) {
    while (above && origin && origin != above)
        origin = solver_origin(solver, origin)->parent;
    return above && origin;
}

// 'covered' is an origin for which the summary says the same already.
static void give_away(Solver *solver, State *state, SymId id, Reach what, OriginId covered) {
    Sym *sym = sym_at(state, id);
    const Origin *origin = solver_origin(solver, sym->origin);
    if (sym_is_no_object(sym))
        return;
    if ((origin->flags & ORIGIN_SCOPED) && what == REACH_KEEP && !(sym->flags & SYM_QUIET))
        story_report(solver, RULE_ESCAPE, "'%s' is SCOPED, but is kept beyond the call", origin->name);
    ownership_escape(&sym->ownership);
    solver_release_site(solver, sym->born);
    bool is_pointer = sym->flags & SYM_POINTER;
    if (!sym->origin) {
        touch_roots(solver, is_pointer ? sym->roots : sym->roots & ~solver->origins.deep_bits,
                    is_pointer ? what : REACH_KEEP);
    } else if (origin->kind == PATH_PARAMETER && what == REACH_KEEP) {
        if (!(origin->flags & ORIGIN_NO_HANDLE) || (origin->flags & ORIGIN_NAMED))
            ownership_keep(&sym->ownership);
    } else if (solver_is_input(solver, sym) && !is_below(solver, sym->origin, covered) &&
               (!(origin->flags & ORIGIN_NO_HANDLE) || !origin->depth) &&
               (origin->kind != PATH_GLOBAL || what == REACH_FORGET)) {
        touch_object(solver, sym, what, 0, 0);
    }
}

static void hand_on_found(Solver *solver, State *state, OriginId covered) {
    for (uint32_t i = 0; i < solver->found.count; i++)
        give_away(solver, state, solver->found.at[i], REACH_KEEP, covered);
}

void heap_hand_on(Solver *solver, State *state, Value value) {
    SymId object = value_object(state, value);
    const Sym *sym = sym_at(state, object);
    bool is_number = !(sym->flags & SYM_POINTER);
    if (object < SYM_FIRST || (is_number && value.offset) || (sym->kind == KIND_STATIC && !sym->origin))
        return;
    give_away(solver, state, object, REACH_KEEP, 0);
    if (is_number && !(sym->flags & SYM_TIED))
        return;
    heap_reach(solver, state, (Region){value_of(object), 0});
    hand_on_found(solver, state, sym->origin);
}

void heap_loosen_contents(Solver *solver, State *state, SymId object) {
    heap_reach(solver, state, (Region){value_of(object), 0});
    for (uint32_t i = 0; i < solver->found.count; i++) {
        Sym *sym = sym_at(state, solver->found.at[i]);
        if (sym_may_be_owned(sym)) {
            ownership_weaken(&sym->ownership);
            solver_release_site(solver, sym->born);
        }
    }
}

void heap_hand_on_new(Solver *solver, State *state, Value value, SymId parent) {
    Sym spared = *sym_at(state, parent);
    heap_hand_on(solver, state, value);
    *sym_at(state, parent) = spared;
}

void heap_hand_on_contents(Solver *solver, State *state, Region region) {
    SymId object = value_object(state, region.at);
    if (object < SYM_FIRST)
        return;
    heap_reach(solver, state, region);
    const Sym *sym = sym_at(state, object);
    hand_on_found(solver, state, sym->origin);
    if (!(solver_origin(solver, sym->origin)->flags & ORIGIN_CONSTANT))
        touch_roots(solver, solver_roots(solver, sym, true), REACH_KEEP);
}

static void drop_cells(Solver *solver, State *state, Region region, bool only_numbers) {
    SymId owner = region.at.sym;
    uint32_t i = cell_seek(state, owner, SLOT_DATA, region_start(region));
    while (cell_belongs(state, i, owner) && state->cells.at[i].slot == SLOT_DATA &&
           state->cells.at[i].offset < region_end(region)) {
        Cell cell = state->cells.at[i];
        const Sym *old = sym_at(state, cell.value.sym);
        bool is_handle = sym_is_owned_or_killed(old);
        if (only_numbers && ((cell.flags & CELL_POINTER) || is_handle)) {
            i++;
            continue;
        }
        cell_remove(state, i);
        if ((cell.flags & CELL_WRITTEN) && (old->flags & SYM_POINTER) && solver->call &&
            solver_is_input(solver, old) &&
            !(solver->call->contract->flags & (CONTRACT_EFFECTS | CONTRACT_INFERRED)))
            touch_object(solver, old, REACH_FORGET, 0, 0);
        if (sym_may_be_owned(old) && !sym_is_nothing(old))
            story_doubt(solver,
                        "what is stored in '%s' may be changed here, so what becomes of it is not checked",
                        story_subject(solver));
        if ((cell.flags & CELL_WRITTEN) || is_handle)
            heap_hand_on(solver, state, cell.value);
    }
}

void heap_mark_blurred(State *state, Region region, bool only_numbers) {
    SymId owner = region.at.sym;
    Slot slot = only_numbers ? SLOT_BLUR_NUMBERS : SLOT_BLUR;
    bool has_zeros = false;
    if (!(sym_at(state, owner)->flags & SYM_FILLED) && !sym_at(state, owner)->origin)
        return;
    for (uint32_t i = cell_seek(state, owner, SLOT_ZERO, INT32_MIN); cell_belongs(state, i, owner);) {
        const Cell *cell = &state->cells.at[i];
        if (!slot_is_range(cell->slot))
            break;
        if ((cell->slot == slot || cell->slot == SLOT_BLUR) && cell->offset <= region_start(region) &&
            cell->value.offset >= region_end(region))
            return;
        if ((cell->slot == slot || !only_numbers) && cell->offset >= region_start(region) &&
            cell->value.offset <= region_end(region)) {
            cell_remove(state, i);
            continue;
        }
        has_zeros |= cell->slot == SLOT_ZERO;
        i++;
    }
    Sym *sym = sym_at(state, owner);
    if (has_zeros || (sym->origin && sym->kind != KIND_LOCAL)) {
        sym->flags |= SYM_FILLED;
        cell_put(state, owner, slot, region_start(region), value_constant(region_end(region)));
    }
}

void heap_blur_unseen(Solver *solver, State *state, Region region, bool only_numbers) {
    region = region_in_object(state, region);
    SymId object = region.at.sym;
    if (object < SYM_FIRST || (solver_origin(solver, sym_at(state, object)->origin)->flags & ORIGIN_CONSTANT))
        return;
    for (SymId id = SYM_FIRST; (sym_at(state, object)->flags & SYM_INDEXED) && id < state->syms.count; id++)
        if (id != object && value_object(state, value_of(id)) == object)
            drop_cells(solver, state, (Region){value_of(id), 0}, only_numbers);
    drop_cells(solver, state, region, only_numbers);
    heap_mark_blurred(state, region, only_numbers);
}

void heap_blur(Solver *solver, State *state, Region region, bool only_numbers) {
    region = region_in_object(state, region);
    heap_blur_unseen(solver, state, region, only_numbers);
    const Sym *object = sym_at(state, region.at.sym);
    if (region.at.sym >= SYM_FIRST && !sym_is_private(object))
        touch_object(solver, object, only_numbers ? REACH_CHANGE_NUMBERS : REACH_CHANGE, region.at.offset,
                     region.size);
}

// The walk's result, safe from the walks that working on it starts.
static SymId *take_found(Solver *solver, uint32_t *count) {
    *count = solver->found.count;
    return *count ? arena_copy(solver->arena, solver->found.at, *count * sizeof(SymId)) : NULL;
}

void heap_blur_deep(Solver *solver, State *state, Region region, bool only_numbers) {
    const Sym *object = sym_at(state, value_object(state, region.at));
    OriginId covered = object->origin;
    touch_roots(solver, solver_roots(solver, object, true),
                only_numbers ? REACH_CHANGE_NUMBERS : REACH_CHANGE);
    heap_reach(solver, state, region);
    uint32_t count = 0;
    const SymId *found = take_found(solver, &count);
    for (uint32_t i = 0; i < count; i++) {
        const Sym *sym = sym_at(state, found[i]);
        Region whole = {value_of(found[i]), 0};
        if ((sym->flags & SYM_POINTER) && is_below(solver, sym->origin, covered))
            heap_blur_unseen(solver, state, whole, only_numbers);
        else if (sym->flags & SYM_POINTER)
            heap_blur(solver, state, whole, only_numbers);
    }
}

static void forget_states(Solver *solver, State *state, Region region, IrTypeId type) {
    EACH_CELL(i, state, region.at.sym) {
        Cell cell = state->cells.at[i];
        if (!slot_is_named(cell.slot) || !region_has(region, cell.offset))
            continue;
        if (slot_is_life(cell.slot)) {
            ownership_revive(&sym_at(state, cell.value.sym)->ownership);
            continue;
        }
        Atom dimension = solver_slot_name(solver, cell.slot);
        bool is_embedded = cell.offset != region.at.offset ||
                           (type && ir_type(solver->unit, type)->kind == IR_TYPE_STRUCT &&
                            !layout_is_named(solver->unit, type, dimension, strcspn(dimension, ".")));
        stance_forget(solver, state, cell.value.sym, is_embedded);
    }
}

static bool is_tracked(const State *state, SymId id) {
    const Sym *sym = sym_at(state, id);
    uint32_t index = cell_seek(state, id, SLOT_NAMED, INT32_MIN);
    return !sym_is_nothing(sym) && (sym_may_be_owned(sym) || cell_belongs(state, index, id));
}

void heap_doubt_if_tracked(Solver *solver, const State *state, SymId id) {
    if (is_tracked(state, id))
        story_doubt(solver, "'%s' is passed to code that is not known, so what becomes of it is not checked",
                    story_subject(solver));
}

static void forget_reached(Solver *solver, State *state, Region region, OriginId covered, bool is_doubt) {
    heap_reach(solver, state, region);
    uint32_t count = 0;
    const SymId *found = take_found(solver, &count);
    for (uint32_t i = 0; i < count; i++) {
        if (is_doubt)
            heap_doubt_if_tracked(solver, state, found[i]);
        give_away(solver, state, found[i], REACH_FORGET, covered);
    }
    for (uint32_t i = 0; i < count; i++) {
        Region whole = {value_of(found[i]), 0};
        forget_states(solver, state, whole, 0);
        if (!(sym_at(state, found[i])->flags & SYM_POINTER))
            continue;
        ownership_havoc(&sym_at(state, found[i])->ownership);
        heap_blur_unseen(solver, state, whole, false);
    }
}

void heap_forget_contents(Solver *solver, State *state, Region region) {
    const Sym *object = sym_at(state, value_object(state, region.at));
    if (!(object->flags & SYM_POINTER) || (solver_origin(solver, object->origin)->flags & ORIGIN_CONSTANT))
        return;
    touch_roots(solver, solver_roots(solver, object, true), REACH_FORGET);
    forget_reached(solver, state, region, object->origin, false);
}

void heap_forget(Solver *solver, State *state, Region region, IrTypeId type) {
    region = region_in_object(state, region);
    SymId object = region.at.sym;
    Sym *sym = sym_at(state, object);
    bool is_pointer = sym->flags & SYM_POINTER;
    if (object < SYM_FIRST || (!is_pointer && region.at.offset) ||
        ((sym->kind == KIND_STATIC || sym_is_no_object(sym)) && !sym->origin) ||
        (solver_origin(solver, sym->origin)->flags & ORIGIN_CONSTANT))
        return;
    bool is_part = solver_is_input(solver, sym) && (region.size || region.at.offset);
    heap_doubt_if_tracked(solver, state, object);
    if (is_part) {
        touch_object(solver, sym, REACH_FORGET, region.at.offset, region.size);
        solver_root(solver, sym)->is_counted = true;
    }
    give_away(solver, state, object, REACH_FORGET, is_part ? sym->origin : 0);
    if (is_pointer || (solver_origin(solver, sym->origin)->flags & ORIGIN_NAMED))
        ownership_havoc(&sym->ownership);
    forget_states(solver, state, region, type);
    if (!is_pointer)
        return;
    forget_reached(solver, state, region, sym->origin, true);
    heap_blur_unseen(solver, state, region, false);
}

static bool is_shared_with_threads(const Solver *solver, const Sym *sym) {
    return (sym->flags & SYM_POINTER) && (!sym_is_private(sym) || solver->has_spawned);
}

void heap_blur_awaited(Solver *solver, State *state) {
    for (SymId id = state->syms.count; id-- > SYM_FIRST;) {
        const Origin origin = *solver_origin(solver, sym_at(state, id)->origin);
        if (origin.kind != PATH_LOAD || !(origin.flags & ORIGIN_POINTER) ||
            !range_is(&sym_at(state, id)->range, 0))
            continue;
        SymId owner = sym_of_origin(state, &solver->origins, origin.parent);
        if (!cell_find(state, owner, SLOT_DATA, origin.offset))
            cell_put(state, owner, SLOT_DATA, origin.offset, value_of(id))->flags = CELL_POINTER;
    }
    for (Cell *cell = state->cells.at; cell != VEC_END(state->cells); cell++) {
        Range range = value_range(state, cell->value);
        if (cell->slot == SLOT_DATA && range_is(&range, 0) &&
            is_shared_with_threads(solver, sym_at(state, cell->owner))) {
            cell->value = VALUE_UNKNOWN;
            cell->flags |= CELL_WRITTEN;
        }
    }
    for (SymId id = state->syms.count; id-- > SYM_FIRST;)
        if (is_shared_with_threads(solver, sym_at(state, id)))
            heap_blur_unseen(solver, state, (Region){value_of(id), 0}, true);
    heap_blur_globals(solver, state, BLURRED_NUMBERS);
}

void heap_blur_globals(Solver *solver, State *state, uint8_t which) {
    for (SymId id = state->syms.count; id-- > SYM_FIRST;) {
        const Sym *sym = sym_at(state, id);
        const Origin *origin = solver_origin(solver, sym->origin);
        Region whole = {value_of(id), 0};
        uint8_t by = origin->flags & ORIGIN_PRIVATE ? BLURRED_STATIC : BLURRED_EXTERN;
        if (origin->kind == PATH_GLOBAL && !(origin->flags & ORIGIN_CONSTANT))
            drop_cells(solver, state, whole, !(which & by));
        else if (!solver_is_input(solver, sym) && (sym->flags & SYM_POINTER) && !sym_is_private(sym))
            heap_blur_unseen(solver, state, whole, sym->kind == KIND_VALUE);
        else if (origin->kind && origin->kind != ORIGIN_LOCAL && sym->ownership.is_exposed &&
                 (sym->flags & SYM_POINTER))
            heap_blur_unseen(solver, state, whole, true);
    }
    state->blurred |= which;
    state->loan = NULL;
}
