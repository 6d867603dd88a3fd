// The clauses that describe one state in which the function returns.
#pragma once
#include "analysis/summaries/exporter.h"

// What it cannot name escapes, so it changes the state and the mod/ref set.
void export_outcome(Exporter *exporter, State *state, bool says_result_range);
