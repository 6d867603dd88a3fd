// What clauses leave behind: the call's result, and what it stores.
#pragma once
#include "analysis/exec/clauses.h"

Range postconditions_range(const Clause *sets);
// Returns false if the path cannot be taken.
bool postconditions_store(Checking *checking, const Call *call, Fork *fork, PathId path, Value value);
bool postconditions_sets(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
bool postconditions_new(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
bool postconditions_same(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
bool postconditions_fill(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
bool postconditions_copy(Executor *exec, const Call *call, Fork *fork, const Clause *clause);
// Runs 'store' for a clause that assigns, if its place can take a value. Returns false if the path cannot be
// taken.
bool postconditions_assign(Executor *exec, const Call *call, Fork *fork, const Clause *clause,
                           ClauseStore *store);
void postconditions_deliver(Domain *domain, const Call *call, Fork *fork, States *out);
