// Confirmation: summaries propose a finding, and one path through the real bodies confirms it.
//
// For each candidate, a search runs the function from its entry with no joins, and enters the
// callees that matter to that candidate. It ends with a path, with none (the candidate is refuted), or
// undecided. A path lists what it took on trust, and verdict.c turns that into a confidence.
// Budgets count steps, so the result is deterministic.
#pragma once
#include "analysis/engine/solve.h"

typedef struct Confirmed {
    const FlowFinding *findings;
    uint32_t count;
} Confirmed;

// Whether any of the candidates needs a path.
bool confirm_is_needed(const FlowResult *result);
// The findings that are left, confirmed or possible. They live in 'arena' or in 'result'.
Confirmed confirm_function(const FlowTask *task, const FlowResult *result, Arena *arena);
