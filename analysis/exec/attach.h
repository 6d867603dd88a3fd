// What clauses say of values as they are after the call: their first state, and the edges between them.
#pragma once
#include "analysis/exec/executor.h"

void attach_state(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
void attach_keeper(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
void attach_change(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
void attach_in_place(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
void attach_dependency(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
// HOLDS and OWNS.
void attach_content(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
