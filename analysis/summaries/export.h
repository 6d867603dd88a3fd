// Writes what a pass has found of a function as a contract: its summary.
#pragma once
#include "analysis/domain/context/domain.h"

// The top of the lattice of summaries, as for a cycle that does not settle. Beyond the declared clauses, it
// claims only what 'unsettled', which may be NULL, returns new or kills on every call.
const Contract *export_top_summary(const FlowTask *task, const Contract *unsettled, Arena *arena);
const Contract *export_summary(Domain *domain, const States *outcomes, Arena *arena);
