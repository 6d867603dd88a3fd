// What a function's parameters can be, where all its calls are in sight.
#pragma once
#include "analysis/domain/limits.h"
#include "analysis/domain/state/state.h"

// Each context has a range for each parameter.
typedef struct Contexts {
    const Range *at[MAX_CONTEXTS];
    uint32_t count;
    bool are_all; // every call is in one of them
} Contexts;

Contexts callers_contexts(const FlowTask *task, Arena *arena);
// Returns false if the entry state does not allow the context.
bool callers_restrict(State *entry, const Range *context, uint32_t parameters);
