// A function's declared contract, as its own body sees it on entry.
#pragma once
#include "analysis/checkers/checker.h"

// The memory of the conformance checker.
typedef struct Promise {
    const Term **states; // by clause: what a CAP leaves, in the body's terms
} Promise;

// The declared contract, as a call whose arguments are the parameters themselves.
void promise_start_call(Domain *domain, State *state, Call *call, bool is_aggregate);
// Puts the inputs into the states that the declared contract lets the body count on.
void promise_enter(Checking *checking, State *state);
