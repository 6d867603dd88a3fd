// What clauses do to the objects that exist before the call: transitions, kills, changes and escapes.
#pragma once
#include "analysis/exec/executor.h"

void effects_state(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
void effects_kill(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
void effects_use_after_kill(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
void effects_change(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
void effects_escape(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
