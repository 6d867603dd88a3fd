// An inferred contract as a person wants to read it: what it does to resources, then its effects in one list.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/contracts/contract.h"

// The result is only for printing, and lives in 'arena'.
const Contract *abridge_contract(const Contract *contract, Arena *arena);
