// One pass over a function's blocks, to a fixed point.
#pragma once
#include "analysis/flow/solver.h"

// Returns false if the pass gave up: its budget ran out, or it overflowed.
bool walk_function(Solver *solver);

// gather.c: which states are kept apart where paths meet.
// Adds a state that is collected already. Returns whether the list now has something new to run.
bool gather_state(Solver *solver, States *states, State *state);
void gather_twin(Solver *solver, States *states, State *state);
bool gather_at_loop_head(Solver *solver, States *history, State *state, bool is_back_edge, uint32_t visits);
// How many states may run side by side before they are gathered.
uint32_t gather_limit(const Solver *solver);
