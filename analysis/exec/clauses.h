// What each kind of clause does at a call, in one table.
#pragma once
#include "analysis/exec/executor.h"

// The order in which a call changes the objects that exist before it.
typedef enum Phase {
    PHASE_NONE,
    PHASE_STATES,
    PHASE_KILLS,
    PHASE_AFTER_KILLS,
    PHASE_DEEP_CHANGES, // a change whose path is deep() goes here
    PHASE_CHANGES,
    PHASE_COUNT
} Phase;

// The cursor stands at the clause, and at its path 'a'.
typedef void ClauseAction(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
// Returns false if the path cannot be taken.
typedef bool ClauseStore(Executor *exec, const Call *call, Fork *fork, const Clause *clause);

// In the order in which they run. Each may be NULL.
typedef struct ClauseSemantics {
    ClauseAction *require; // checks a precondition
    Phase phase;
    ClauseAction *affect; // changes an object that exists before the call
    ClauseStore *store;   // sets the result, or writes to memory
    ClauseAction *attach; // works on values as they are after the stores. Beside 'affect', only on new ones
} ClauseSemantics;

ClauseSemantics clauses_semantics(ClauseKind kind);
