// Removes the dead symbols of a state, and notes the resources that are lost with them.
#pragma once
#include "analysis/domain/context/domain.h"

typedef enum Collection {
    COLLECT_INSIDE,  // a dead variable keeps what is owned through it, so that a leak can show how it is lost
    COLLECT_AT_EXIT, // only the result and the inputs remain
} Collection;

// Adds what 'other' has lost to the state's losses. Returns whether any was new.
bool collect_add_lost(Domain *domain, State *state, const Lost *other);
// 'live' is the set of registers that stay.
void collect_state(Domain *domain, State *state, const uint64_t *live, Collection when);
