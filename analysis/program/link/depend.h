// Lists the functions that each function's result depends on, and hashes every other answer that the solver
// can get about it. This must cover all of FlowWorld, or the store would give stale results.
#pragma once
#include "analysis/program/data/entities.h"

void depend_scan(Program *program, Unit *unit);
