// The validator: what must hold of every state. Builds with assertions run it before each instruction, and
// after each join and collection.
#pragma once
#include <assert.h>

#include "analysis/domain/state/state.h"

// The first rule that the state breaks, or NULL.
const char *invariant_broken(const StatePool *pool, const State *state);

// Does nothing in a release build.
static inline void invariant_assert(const StatePool *pool, const State *state) {
    (void)pool;
    (void)state;
    assert(!invariant_broken(pool, state));
}
