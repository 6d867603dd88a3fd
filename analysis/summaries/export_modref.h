// The clauses that hold however the function returns: what it uses, changes, keeps and calls.
#pragma once
#include "analysis/summaries/exporter.h"

// The clauses of the function as a whole.
void export_modref(Exporter *exporter);
