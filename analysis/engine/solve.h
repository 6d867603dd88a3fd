// The solver's entry: checks one function, given the contracts of what it calls, and infers its own.
#pragma once
#include "analysis/diagnostics/diagnostic.h"
#include "analysis/exec/executor.h"

typedef struct FlowResult {
    const Contract *summary;     // the declared clauses, if any, and what was inferred beside them
    const FlowFinding *findings; // candidates, until they are confirmed
    uint32_t finding_count;
    uint32_t steps;
    uint32_t doubts;    // places that --strict reports
    uint32_t unreached; // blocks that do something, and that no path reaches
    bool is_partial;    // no pass got to the end
    bool over_budget;   // paths were joined coarsely
} FlowResult;

// All that the result points to lives in 'arena'. No state is global, so threads may solve different
// functions at once.
FlowResult solve_task(const FlowTask *task, Arena *arena);
// Runs the quick pass only to show its calls to 'watch'. Returns whether it got to the end.
bool solve_watching_calls(const FlowTask *task, Descend *watch, void *context);
