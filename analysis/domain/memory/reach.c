// Finds the objects that a region reaches, through cells and through the access paths of inputs.
//
// A breadth-first search, which ends because it marks each symbol once.
#include "analysis/domain/memory/reach.h"

#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/value.h"

static void reach_cells(Domain *domain, const State *state, Region region, uint32_t *seen) {
    EACH_CELL(i, state, region.at.sym) {
        const Cell *cell = &state->cells.at[i];
        bool has_place = cell->kind == CELL_DATA || cell_kind_is_in_place(cell->kind);
        SymId object = value_object(state, cell->value);
        if (object < SYM_FIRST || seen[object] || cell_kind_is_typestate(cell->kind) ||
            (has_place && !region_has(region, cell->offset)))
            continue;
        seen[object] = 1;
        VEC_PUSH(domain->found, object);
    }
    AccessPathId access_path = sym_at(state, region.at.sym)->access_path;
    for (SymId id = SYM_FIRST;
         access_path && domain_path(domain, access_path)->has_children && id < state->syms.count; id++) {
        const AccessPath *child = domain_path_of(domain, sym_at(state, id));
        while (child->parent && child->parent != access_path)
            child = domain_path(domain, child->parent);
        if (child->parent && !seen[id] &&
            (child->kind == PATH_DEEP || region_has(region, child->offset) ||
             (child->kind == PATH_ELEMENT && !region.size))) {
            seen[id] = 1;
            VEC_PUSH(domain->found, id);
        }
    }
}

void reach_from(Domain *domain, const State *state, Region region) {
    domain->found.count = 0;
    region = region_in_object(state, region);
    if (region.at.sym < SYM_FIRST)
        return;
    uint32_t *seen = domain_marks(domain, state);
    seen[region.at.sym] = 1;
    reach_cells(domain, state, region, seen);
    for (uint32_t i = 0; i < domain->found.count; i++)
        if (sym_at(state, domain->found.at[i])->flags & SYM_POINTER)
            reach_cells(domain, state, (Region){value_of(domain->found.at[i]), 0}, seen);
}
