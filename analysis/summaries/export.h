// Writes what the solver has found of a function as a contract.
#pragma once
#include "analysis/flow/solver.h"

const Contract *export_summary(Solver *solver, Arena *arena);
