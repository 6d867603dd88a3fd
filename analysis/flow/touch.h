// Records what the function does to its inputs as a whole, for its summary.
#pragma once
#include "analysis/flow/solver.h"

void touch_add(Solver *solver, Touch touch);
// Does 'what' to a range of bytes, or to all if 'size' and 'offset' are 0, of an object that is not private.
void touch_object(Solver *solver, const Sym *object, Reach what, int32_t offset, uint32_t size);
void touch_roots(Solver *solver, Roots roots, Reach what);

void touch_use(Solver *solver, const State *state, OriginId used);
