// Loads, stores and copies.
#pragma once
#include "analysis/domain/context/domain.h"
#include "analysis/domain/memory/region.h"

bool heap_is_zeroed(const State *state, Value at); // but for what has been stored since
bool heap_is_global_havocked(const State *state, const AccessPath *global, bool is_pointer);
// What a place with no cell holds, or VALUE_UNKNOWN. Leaves the cells alone.
Value heap_unwritten(Domain *domain, State *state, Value at, bool is_pointer);
// Some value that is stored in the object, which one is not known.
Value heap_member(Domain *domain, State *state, SymId object, bool is_pointer);
Value heap_load(Domain *domain, State *state, Value at, bool is_pointer);
void heap_add_edge(Domain *domain, State *state, SymId owner, CellKind cell_kind, Value value);
// What others hold of this object may have been overwritten.
void heap_weaken_links(Domain *domain, State *state, SymId node);
void heap_store(Domain *domain, State *state, Value at, Value value, bool is_pointer);
void heap_zero(Domain *domain, State *state, Region region);
void heap_copy(Domain *domain, State *state, Region to, Value from, IrTypeId type);
// The pointer has turned out to be NULL, so what was said to be in it does not exist.
void heap_void(Domain *domain, State *state, SymId id);
