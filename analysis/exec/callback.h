// A function fits a function-pointer type if a body that only calls it keeps that type's contract. This runs
// such a body, with an executor of its own.
#pragma once
#include "analysis/checkers/checker.h"

void callback_check(Checking *checking, const FlowCallee *function, IrDeclId id);
