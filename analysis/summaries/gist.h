// What can be said of a function, or of several, in a few clauses that hold on every call.
#pragma once
#include "analysis/contracts/builder.h"

// The clause of this kind about the parameter, or for CLAUSE_FRESH about the result, if the function has one
// like it on every call that is not about NULL.
const Clause *gist_on_every_call(const Contract *contract, ClauseKind kind, uint32_t parameter);
// Adds such a clause of 'contract' to the builder's unconditional ones.
void gist_add(ContractBuilder *builder, const Contract *contract, Clause clause);
