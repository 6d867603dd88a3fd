// The clauses that hold however the function returns: what it uses, changes, keeps and calls.
#pragma once
#include "analysis/summaries/exporter.h"

void export_modref(Exporter *exporter);
