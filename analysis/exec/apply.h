// Applies a contract at a call, whether it was written, modelled or inferred.
#pragma once
#include "analysis/exec/executor.h"

void apply_contract(Executor *exec, State *state, Call *call, States *out);
