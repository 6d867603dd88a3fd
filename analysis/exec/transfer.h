// Runs the clauses that apply to one fork of a call.
#pragma once
#include "analysis/exec/executor.h"

// Takes the fork's state over, and adds the states after the call to 'out'.
void transfer_apply(Executor *exec, const Call *call, Fork *fork, States *out);
