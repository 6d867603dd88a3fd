// Holds a body to its EFFECTS, and a call's arguments to SEPARATE and PARALLEL.
#pragma once
#include "analysis/flow/call.h"

typedef enum Access {
    ACCESS_READ,
    ACCESS_WRITE,
    ACCESS_STORE, // a write to the one scalar that the value points to
    ACCESS_READ_DEEP,
    ACCESS_WRITE_DEEP,
    ACCESS_CLAUSE, // a kill or a transition
} Access;

static inline bool effects_are_checked(const Solver *solver) {
    return solver->declared && (solver->declared->flags & CONTRACT_EFFECTS);
}

void effects_check_access(Solver *solver, const State *state, Value value, Access access);

static inline void effects_access(Solver *solver, const State *state, Value value, Access access) {
    if (solver->declared)
        effects_check_access(solver, state, value, access);
}

// Code runs whose effects are not known.
void effects_unknown(Solver *solver);
// What the callee's flags say, and the races between the calls that it makes in parallel.
void effects_of_call(Solver *solver, State *state, const Call *call);
void effects_separate(Solver *solver, State *state, const Call *call, const Clause *clause);
