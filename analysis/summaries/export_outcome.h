// The clauses that describe one state in which the function returns.
#pragma once
#include "analysis/summaries/exporter.h"

// The clauses of one state in which the function returns.
void export_outcome(Exporter *exporter, State *state, bool says_result_range);
