// Contracts as bytes, for the store.
#pragma once
#include "analysis/base/buffer.h"
#include "analysis/base/memory.h"
#include "analysis/contracts/contract.h"

void contract_write(Buffer *out, const Contract *contract);

// NULL unless the bytes are exactly one well-formed contract. Witnesses are not checked against any function.
const Contract *contract_read(const void *bytes, size_t size, Arena *arena);

// Of all but the witnesses. NULL has a hash of its own.
uint64_t contract_hash(const Contract *contract);
