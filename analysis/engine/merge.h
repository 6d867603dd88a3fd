// Decides which states are kept apart where paths meet, and which are joined.
#pragma once
#include "analysis/engine/solver.h"

// How many states may run side by side before they are merged.
uint32_t merge_limit(const Domain *domain);
// Adds a state that is collected already. Returns whether the list now has something new to run.
bool merge_state(Solver *solver, States *states, State *state);
// Joins it with a state that it was one with before an inert branch, if that loses only facts.
void merge_twin(Domain *domain, States *states, State *state);
// 'history' has the states that have reached the head. Returns whether the head must run again.
bool merge_at_loop_head(Solver *solver, States *history, State *state, bool is_back_edge, uint32_t visits);
