// Finds the branches that have nothing to do with resources, such as one that only logs or counts. They must
// not decide how closely the rest of their function is looked at, so they add nothing to its weight, and the
// paths through them are joined again where they meet.
#pragma once
#include "analysis/domain/task.h"
#include "analysis/ir/cfg.h"

// Sets the graph's weight and each node's 'is_inert' and 'inert_end'.
void inert_find(Cfg *cfg, const FlowWorld *world);
