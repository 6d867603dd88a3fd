// The must-effects of a contract: the few clauses that hold on every call, whichever outcome it takes.
#pragma once
#include "analysis/contracts/builder.h"

// The clause of this kind about the parameter, or for CLAUSE_FRESH about the result, if the function has one
// like it on every call that is not about NULL.
const Clause *must_effects_find(const Contract *contract, ClauseKind kind, uint32_t parameter);
// Adds such a clause of 'contract' to the builder's unconditional ones.
void must_effects_add(ContractBuilder *builder, const Contract *contract, Clause clause);
