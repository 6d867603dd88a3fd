// Havoc: what is left of the facts when code that is not followed may have written to memory.
//
// All of this only forgets. What a forgotten cell held escapes, so that its loss is never taken for a leak.
#include "analysis/domain/memory/havoc.h"

#include <string.h>

#include "analysis/domain/context/call.h"
#include "analysis/domain/memory/escape.h"
#include "analysis/domain/memory/reach.h"
#include "analysis/domain/memory/typestate.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/value.h"
#include "analysis/ir/layout.h"

static void drop_cells(Domain *domain, State *state, Region region, bool only_numbers) {
    SymId owner = region.at.sym;
    uint32_t i = cell_seek(state, owner, CELL_DATA, region_start(region));
    while (cell_belongs(state, i, owner) && state->cells.at[i].kind == CELL_DATA &&
           state->cells.at[i].offset < region_end(region)) {
        Cell cell = state->cells.at[i];
        const Sym *old = sym_at(state, cell.value.sym);
        bool is_handle = sym_is_owned_or_killed(old);
        // A handle that is closed is the very number that a callee resets.
        if (only_numbers && ((cell.flags & CELL_POINTER) || sym_may_be_owned(old))) {
            i++;
            continue;
        }
        cell_remove(state, i);
        if ((cell.flags & CELL_WRITTEN) && (old->flags & SYM_POINTER) && domain->at.call &&
            domain_is_input(domain, old) &&
            !(domain->at.call->contract->flags & (CONTRACT_EFFECTS | CONTRACT_INFERRED)))
            modref_add_object(domain, old, EFFECT_UNKNOWN_CODE, 0, 0);
        if (sym_may_be_owned(old) && !sym_is_nothing(old))
            precision_doubt(domain, (PrecisionLoss){.kind = LOSS_HAVOC});
        if ((cell.flags & CELL_WRITTEN) || is_handle)
            escape_value(domain, state, cell.value);
    }
}

void havoc_mark(State *state, Region region, bool only_numbers) {
    SymId owner = region.at.sym;
    CellKind cell_kind = only_numbers ? CELL_HAVOC_NUMBERS : CELL_HAVOC;
    bool has_zeros = false;
    if (!(sym_at(state, owner)->flags & SYM_FILLED) && !sym_at(state, owner)->access_path)
        return;
    for (uint32_t i = cell_seek(state, owner, CELL_ZERO, INT32_MIN); cell_belongs(state, i, owner);) {
        const Cell *cell = &state->cells.at[i];
        if (!cell_kind_is_range(cell->kind))
            break;
        if ((cell->kind == cell_kind || cell->kind == CELL_HAVOC) && cell->offset <= region_start(region) &&
            cell->value.offset >= region_end(region))
            return;
        if ((cell->kind == cell_kind || !only_numbers) && cell->offset >= region_start(region) &&
            cell->value.offset <= region_end(region)) {
            cell_remove(state, i);
            continue;
        }
        has_zeros |= cell->kind == CELL_ZERO;
        i++;
    }
    Sym *sym = sym_at(state, owner);
    if (has_zeros || (sym->access_path && sym->kind != KIND_LOCAL)) {
        sym->flags |= SYM_FILLED;
        cell_put(state, owner, cell_kind, region_start(region), value_constant(region_end(region)));
    }
}

void havoc_unrecorded(Domain *domain, State *state, Region region, bool only_numbers) {
    region = region_in_object(state, region);
    SymId object = region.at.sym;
    if (object < SYM_FIRST || (domain_path_of(domain, sym_at(state, object))->flags & INPUT_CONSTANT))
        return;
    for (SymId id = SYM_FIRST; (sym_at(state, object)->flags & SYM_INDEXED) && id < state->syms.count; id++)
        if (id != object && value_object(state, value_of(id)) == object)
            drop_cells(domain, state, (Region){value_of(id), 0}, only_numbers);
    drop_cells(domain, state, region, only_numbers);
    havoc_mark(state, region, only_numbers);
}

void havoc_region(Domain *domain, State *state, Region region, bool only_numbers) {
    region = region_in_object(state, region);
    havoc_unrecorded(domain, state, region, only_numbers);
    const Sym *object = sym_at(state, region.at.sym);
    if (region.at.sym >= SYM_FIRST && !sym_is_private(object))
        modref_add_object(domain, object, only_numbers ? EFFECT_CHANGE_NUMBERS : EFFECT_CHANGE,
                          region.at.offset, region.size);
}

// The walk's result, safe from the walks that working on it starts.
static SymId *take_found(Domain *domain, uint32_t *count) {
    *count = domain->found.count;
    return *count ? arena_copy(domain->arena, domain->found.at, *count * sizeof(SymId)) : NULL;
}

void havoc_deep(Domain *domain, State *state, Region region, bool only_numbers) {
    const Sym *object = sym_at(state, value_object(state, region.at));
    AccessPathId covered = object->access_path;
    modref_add_roots(domain, domain_roots(domain, object, true),
                     only_numbers ? EFFECT_CHANGE_NUMBERS : EFFECT_CHANGE);
    reach_from(domain, state, region);
    uint32_t count = 0;
    const SymId *found = take_found(domain, &count);
    for (uint32_t i = 0; i < count; i++) {
        const Sym *sym = sym_at(state, found[i]);
        Region whole = {value_of(found[i]), 0};
        if ((sym->flags & SYM_POINTER) &&
            access_path_is_within(&domain->access_paths, sym->access_path, covered))
            havoc_unrecorded(domain, state, whole, only_numbers);
        else if (sym->flags & SYM_POINTER)
            havoc_region(domain, state, whole, only_numbers);
    }
}

static void havoc_typestates(Domain *domain, State *state, Region region, IrTypeId type) {
    EACH_CELL(i, state, region.at.sym) {
        Cell cell = state->cells.at[i];
        if (!cell_kind_is_named(cell.kind) || !region_has(region, cell.offset))
            continue;
        if (cell_kind_is_in_place(cell.kind)) {
            ownership_revive(&sym_at(state, cell.value.sym)->ownership);
            continue;
        }
        Atom dimension = domain_cell_kind_name(domain, cell.kind);
        bool is_embedded = cell.offset != region.at.offset ||
                           (type && ir_type(domain->unit, type)->kind == IR_TYPE_STRUCT &&
                            !layout_is_named(domain->unit, type, dimension, strcspn(dimension, ".")));
        typestate_forget(domain, state, cell.value.sym, is_embedded);
    }
}

static bool is_tracked(const State *state, SymId id) {
    const Sym *sym = sym_at(state, id);

    return !sym_is_nothing(sym) && (sym_may_be_owned(sym) || cell_has_named(state, id));
}

void havoc_doubt_if_tracked(Domain *domain, const State *state, SymId id) {
    if (is_tracked(state, id))
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_UNKNOWN_CODE});
}

static void havoc_reached(Domain *domain, State *state, Region region, AccessPathId covered, bool is_doubt) {
    reach_from(domain, state, region);
    uint32_t count = 0;
    const SymId *found = take_found(domain, &count);
    for (uint32_t i = 0; i < count; i++) {
        if (is_doubt)
            havoc_doubt_if_tracked(domain, state, found[i]);
        escape_sym(domain, state, found[i], EFFECT_UNKNOWN_CODE, covered);
    }
    for (uint32_t i = 0; i < count; i++) {
        Region whole = {value_of(found[i]), 0};
        havoc_typestates(domain, state, whole, 0);
        if (!(sym_at(state, found[i])->flags & SYM_POINTER))
            continue;
        ownership_havoc(&sym_at(state, found[i])->ownership);
        havoc_unrecorded(domain, state, whole, false);
    }
}

void havoc_contents(Domain *domain, State *state, Region region) {
    const Sym *object = sym_at(state, value_object(state, region.at));
    if (!(object->flags & SYM_POINTER) || (domain_path_of(domain, object)->flags & INPUT_CONSTANT))
        return;
    modref_add_roots(domain, domain_roots(domain, object, true), EFFECT_UNKNOWN_CODE);
    havoc_reached(domain, state, region, object->access_path, false);
}

void havoc_by_unknown_code(Domain *domain, State *state, Region region, IrTypeId type) {
    region = region_in_object(state, region);
    SymId object = region.at.sym;
    Sym *sym = sym_at(state, object);
    bool is_pointer = sym->flags & SYM_POINTER;
    if (object < SYM_FIRST || (!is_pointer && region.at.offset) ||
        ((sym->kind == KIND_STATIC || sym_is_no_object(sym)) && !sym->access_path) ||
        (domain_path_of(domain, sym)->flags & INPUT_CONSTANT))
        return;
    bool is_part = domain_is_input(domain, sym) && (region.size || region.at.offset);
    havoc_doubt_if_tracked(domain, state, object);
    if (is_part) {
        modref_add_object(domain, sym, EFFECT_UNKNOWN_CODE, region.at.offset, region.size);
        domain_root(domain, sym)->is_counted = true;
    }
    escape_sym(domain, state, object, EFFECT_UNKNOWN_CODE, is_part ? sym->access_path : 0);
    if (is_pointer || (domain_path_of(domain, sym)->flags & INPUT_NAMED))
        ownership_havoc(&sym->ownership);
    havoc_typestates(domain, state, region, type);
    if (!is_pointer)
        return;
    havoc_reached(domain, state, region, sym->access_path, true);
    havoc_unrecorded(domain, state, region, false);
}

static bool is_shared_with_threads(const Domain *domain, const Sym *sym) {
    return (sym->flags & SYM_POINTER) && (!sym_is_private(sym) || domain->has_spawned);
}

void havoc_shared(Domain *domain, State *state) {
    for (SymId id = state->syms.count; id-- > SYM_FIRST;) {
        const AccessPath access_path = *domain_path_of(domain, sym_at(state, id));
        if (access_path.kind != PATH_LOAD || !(access_path.flags & INPUT_POINTER) ||
            !range_is(&sym_at(state, id)->range, 0))
            continue;
        SymId owner = sym_of_access_path(state, &domain->access_paths, access_path.parent);
        if (!cell_find(state, owner, CELL_DATA, access_path.offset))
            cell_put(state, owner, CELL_DATA, access_path.offset, value_of(id))->flags = CELL_POINTER;
    }
    for (Cell *cell = state->cells.at; cell != VEC_END(state->cells); cell++) {
        Range range = value_range(state, cell->value);
        if (cell->kind == CELL_DATA && range_is(&range, 0) &&
            is_shared_with_threads(domain, sym_at(state, cell->owner))) {
            cell->value = VALUE_UNKNOWN;
            cell->flags |= CELL_WRITTEN;
        }
    }
    for (SymId id = state->syms.count; id-- > SYM_FIRST;)
        if (is_shared_with_threads(domain, sym_at(state, id)))
            havoc_unrecorded(domain, state, (Region){value_of(id), 0}, true);
    havoc_globals(domain, state, HAVOC_NUMBERS);
}

void havoc_globals(Domain *domain, State *state, uint8_t which) {
    for (SymId id = state->syms.count; id-- > SYM_FIRST;) {
        const Sym *sym = sym_at(state, id);
        const AccessPath *access_path = domain_path_of(domain, sym);
        Region whole = {value_of(id), 0};
        uint8_t by = access_path->flags & INPUT_PRIVATE ? HAVOC_STATIC : HAVOC_EXTERN;
        if (access_path->kind == PATH_GLOBAL && !(access_path->flags & INPUT_CONSTANT))
            drop_cells(domain, state, whole, !(which & by));
        else if (!domain_is_input(domain, sym) && (sym->flags & SYM_POINTER) && !sym_is_private(sym))
            havoc_unrecorded(domain, state, whole, sym->kind == KIND_VALUE);
        else if (access_path->kind && access_path->kind != PATH_LOCAL && sym->ownership.is_exposed &&
                 (sym->flags & SYM_POINTER))
            havoc_unrecorded(domain, state, whole, true);
    }
    state->havocked |= which;
    state->thread_argument = NULL;
}
