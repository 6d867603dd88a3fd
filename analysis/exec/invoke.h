// Finds the contract for a call, and stands in for it where there is none.
#pragma once
#include "analysis/exec/executor.h"

// An argument that goes to code of which nothing is known.
void invoke_pass_to_unknown(Checking *checking, State *state, const Argument *arg);
// Such code runs. 'calls_back' if it may run any function of the program.
void invoke_unknown_code(Checking *checking, State *state, bool calls_back);
void invoke_value(Executor *exec, State *state, Call *call, Value function, States *out);
// Takes the state over, and adds the states after the call to 'out'. So does invoke_value.
void invoke_site(Executor *exec, State *state, Call *call, const IrCall *site, States *out);
