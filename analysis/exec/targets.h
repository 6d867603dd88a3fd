// The contract of a call through a function pointer that may hold several known functions: the must-effects
// that they share.
#pragma once
#include "analysis/domain/context/domain.h"

// The contract on which all the targets agree. Sets *moves_ownership if it acquires or releases.
const FlowCallee *targets_agreed(Domain *domain, FlowTargets targets, uint32_t count, bool *moves_ownership);
// Whether it gives a new resource as its result, or kills an argument.
bool targets_moves_ownership(const Contract *contract);
