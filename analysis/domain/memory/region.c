// Regions: ranges of bytes in one object.
//
// The walk from an interior pointer to its object ends because no such pointer points into itself
// (invariant.c).
#include "analysis/domain/memory/region.h"

#include "analysis/domain/state/value.h"

Region region_in_object(const State *state, Region region) {
    while (sym_at(state, region.at.sym)->op == OP_INSIDE) {
        const Sym *inside = sym_at(state, region.at.sym);
        region = (Region){inside->extent ? inside->a : value_of(inside->a.sym), inside->extent};
    }
    return region;
}
