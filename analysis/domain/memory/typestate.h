// The typestate of objects: what a call needs, tests and leaves.
#pragma once
#include "analysis/contracts/unify.h"
#include "analysis/domain/context/domain.h"

// Whether an object with no typestate is in the state that the caller left it in.
bool typestate_is_callers(const Domain *domain, const State *state, SymId object);
// Whether the dimension is that of the input itself, and not of something embedded in it.
bool typestate_is_own(const Domain *domain, AccessPathId access_path, int32_t offset, Atom dimension);
const Typestate *typestate_unknown(Domain *domain, Atom dimension);
// This function has taken it out of its final state.
bool typestate_is_held(const Sym *sym);
void typestate_put(Domain *domain, State *state, SymId id, Typestate typestate);
// The symbol for the clause's dimension of the object at 'at', or 0 if there is no such object.
SymId typestate_of(Domain *domain, State *state, Value at, const Clause *clause);
// Nothing more is known of the state.
void typestate_give_up(Domain *domain, State *state, SymId id);
// Matches the state against 'from', and learns from that what the caller must supply. Returns false if it
// surely does not fit. The terms are a contract's, with the call's arguments and variables in place.
bool typestate_need(Domain *domain, State *state, SymId id, const Term *from, const Term *to,
                    Unifier *unifier);
bool typestate_test(Domain *domain, State *state, SymId id, const Term *term, Unifier *unifier);
void typestate_change(Domain *domain, State *state, SymId id, const Term *to, const Unifier *unifier);
// A lock inside an object that went to unknown code is still expected to be released.
void typestate_forget(Domain *domain, State *state, SymId id, bool is_embedded);
// Whether the declared contract speaks for this dimension of the input.
bool typestate_is_declared(const Domain *domain, AccessPathId access_path, int32_t offset, Atom dimension);
