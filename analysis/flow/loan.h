// A local that is lent to a new thread must not end before the function has waited for that thread.
// Anything that could be such a wait ends the loan.
#pragma once
#include "analysis/flow/call.h"

void loan_start(Solver *solver, State *state, const Argument *args, uint32_t count);
void loan_mind_call(State *state, const Call *call);
// The scope of this local ends, or with 0 the function returns.
void loan_check(Solver *solver, State *state, OriginId local);
