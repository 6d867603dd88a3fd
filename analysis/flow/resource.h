// The life of a resource: acquired, used, killed or lost.
#pragma once
#include "analysis/flow/solver.h"

typedef struct Kill {
    Atom releaser, inner_releaser; // the callee if a KILLED_BY names it, and what the callee comes down to
    Atom embeddable;               // the type, if the same call would end a variable of it in place
    bool is_move;                  // see Event
    bool is_quiet;                 // the caller cannot tell whether it happens
} Kill;

void resource_use(Solver *solver, State *state, Value value);
// Uses what is stored in or reachable through the value.
void resource_use_deep(Solver *solver, State *state, Value value);
// Reports a use of what is dead without counting as one. Returns whether it was dead.
bool resource_check_alive(Solver *solver, State *state, SymId object);
bool resource_check_not_killed(Solver *solver, State *state, SymId object);

// Reports a value that nothing may release. Returns whether it is fine.
bool resource_check_releasable(Solver *solver, State *state, Value value);
void resource_kill(Solver *solver, State *state, Value value, Kill kill);
void resource_kill_deep(Solver *solver, State *state, Value value, Kill kill);
// With 'is_suspicious', a later use or loss is a candidate for confirmation.
void resource_maybe_kill(Solver *solver, State *state, Value value, bool is_suspicious);
void resource_retain(Solver *solver, State *state, Value value);
void resource_acquire(Solver *solver, State *state, SymId id, const Clause *clause);
void resource_end_scope(Solver *solver, State *state, SymId local);

// The symbol for the life of the in-place resource at 'at'. Without 'create', 0 if there is none.
SymId resource_life(Solver *solver, State *state, Value at, Atom type, bool create);
// The symbol for those members of a box that the function has not put in itself.
SymId resource_rest(Solver *solver, State *state, SymId box);
