// Drops from a state all that no longer matters, and notes the resources that are lost with it.
#pragma once
#include "analysis/flow/solver.h"

typedef enum Collection {
    COLLECT_INSIDE,  // a dead variable keeps what is owed through it, so that a leak can tell how it is lost
    COLLECT_AT_EXIT, // only the result and the inputs remain
} Collection;

// 'live' is the set of registers that stay.
void collect_state(Solver *solver, State *state, const uint64_t *live, Collection when);

// Adds what 'other' has lost to the state's losses. Returns whether any was new.
bool collect_losses(Solver *solver, State *state, const Lost *other);
