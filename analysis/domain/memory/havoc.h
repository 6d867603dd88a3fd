// Havoc: what is left of the facts when code that is not followed may have written to memory.
#pragma once
#include "analysis/domain/context/domain.h"
#include "analysis/domain/memory/region.h"

// Havocs only those places of the region that have no cell.
void havoc_mark(State *state, Region region, bool only_numbers);
// As havoc_region, but the mod/ref set is left alone, because the summary says it in another way.
void havoc_unrecorded(Domain *domain, State *state, Region region, bool only_numbers);
// The region may have been written to.
void havoc_region(Domain *domain, State *state, Region region, bool only_numbers);
void havoc_deep(Domain *domain, State *state, Region region, bool only_numbers);
void havoc_doubt_if_tracked(Domain *domain, const State *state, SymId id);
void havoc_contents(Domain *domain, State *state, Region region);
// Unknown code has the region and all that it reaches. 'type' is what it takes the region to be, or 0.
void havoc_by_unknown_code(Domain *domain, State *state, Region region, IrTypeId type);
// Other threads have run: a number may have changed, and a NULL may have been filled.
void havoc_shared(Domain *domain, State *state);
void havoc_globals(Domain *domain, State *state, uint8_t which);
