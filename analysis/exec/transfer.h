// Runs the clauses that apply to one fork of a call.
#pragma once
#include "analysis/exec/executor.h"

// What the call does.
void transfer_apply(Executor *exec, const Call *call, Fork *fork, States *out);
