// One pass over a function: its executor, its budget, and the outcomes that it has found.
#pragma once
#include "analysis/exec/executor.h"
#include "analysis/summaries/outcomes.h"

typedef struct Solver {
    Executor *exec;
    Domain *domain;     // the executor's
    Checking *checking; // likewise
    Outcomes outcomes;
    uint32_t budget;       // in steps
    uint32_t forced_joins; // that lost an ownership or a typestate
    uint32_t unreached;    // blocks
    bool overflowed;       // too many states differ in their resources
} Solver;
