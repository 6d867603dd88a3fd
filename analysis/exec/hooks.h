// A replaceable allocator or releaser has the contract of the function that does the work.
#pragma once
#include "analysis/domain/context/domain.h"

// Of the running call through a pointer. If that is a global which starts as a stub, as in a table that is
// filled in at start-up, this leaves the stubs out. The result lives in the domain's arena.
FlowTargets hooks_without_stubs(Domain *domain, FlowTargets targets);
// What the running call stands in for, as in 'if (hook) hook(p); else free(p);'. Else NULL.
const FlowCallee *hooks_fallback(const Domain *domain);
