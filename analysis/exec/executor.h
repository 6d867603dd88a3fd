// What runs instructions on states: the domain that it changes, and the checkers that it tells. Both a pass
// and a replay have one.
#pragma once
#include "analysis/checkers/checker.h"

// Returns whether it has taken the state over, to run the callee's body in place of its contract.
typedef bool Descend(void *context, State *state, const Call *call);

typedef struct Executor {
    Domain *domain;
    Checking *checking;
    Descend *descend; // only in confirmation
    void *descend_context;
    uint32_t inner_calls; // that the contracts of the running call have made
    bool closes_standard; // the function kills a handle that is a small constant
    bool clears_status;   // it stores 0 to static memory that a callee handed out
} Executor;

// It lives in the arena, with its domain and its checkers.
Executor *executor_new(const FlowTask *task, const Cfg *cfg, StatePool *pool, Arena *arena);
void executor_free(Executor *exec);
