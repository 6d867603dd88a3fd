// One pass over a function's blocks, to a fixed point.
#pragma once
#include "analysis/engine/solver.h"

// Returns false if the pass gave up: its budget ran out, or it overflowed.
bool worklist_run(Solver *solver);
