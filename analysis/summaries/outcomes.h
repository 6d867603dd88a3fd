// Boils the states in which a function returns down to a few outcomes.
#pragma once
#include "analysis/flow/solver.h"

// Takes over a state that has been collected at an exit.
void outcomes_add(Solver *solver, State *state);
void outcomes_reduce(Solver *solver);
