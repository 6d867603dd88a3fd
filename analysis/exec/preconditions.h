// What a contract asks of its caller: that what it uses or kills is alive, and is in the right state.
#pragma once
#include "analysis/exec/executor.h"

void preconditions_check_kills(Checking *checking, State *state, const Call *call, const bool *is_possible);
void preconditions_state(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
// Whether the contract says no more of the argument than that it calls it or passes it to such a call.
bool preconditions_only_forwards(const Call *call, const Argument *arg);
void preconditions_check(Executor *exec, const Call *call, Fork *fork, uint32_t group);
