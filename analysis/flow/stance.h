// The typestate of objects: what a call needs, tests and leaves.
#pragma once
#include "analysis/flow/solver.h"
#include "analysis/flow/unify.h"

// Whether an object with no stance is in the state that the caller left it in.
bool stance_is_callers(const Solver *solver, const State *state, SymId object);
// Whether the dimension is that of the input itself, and not of something embedded in it.
bool stance_is_own(const Solver *solver, OriginId origin, int32_t offset, Atom dimension);
const Stance *stance_unknown(Solver *solver, Atom dimension);
// This function has taken it out of its final state.
bool stance_is_held(const Sym *sym);

// The symbol for the clause's dimension of the object at 'at', or 0 if there is no such object.
SymId stance_of(Solver *solver, State *state, Value at, const Clause *clause);
void stance_put(Solver *solver, State *state, SymId id, Stance stance);

// The terms below are a contract's, with the call's arguments and variables in place.
void stance_need(Solver *solver, State *state, SymId id, const Term *from, const Term *to, Unifier *unifier);
bool stance_test(Solver *solver, State *state, SymId id, const Term *term, Unifier *unifier);
void stance_change(Solver *solver, State *state, SymId id, const Term *to, const Unifier *unifier);

// A lock inside an object that went to unknown code is still expected to be released.
void stance_forget(Solver *solver, State *state, SymId id, bool is_embedded);
