// Contracts as bytes, for the store.
#pragma once
#include "analysis/base/buffer.h"
#include "analysis/base/memory.h"
#include "analysis/contracts/contract.h"

void serial_write(Buffer *out, const Contract *contract);

// NULL unless the bytes are exactly one well-formed contract. Witnesses are not checked against any function.
const Contract *serial_read(const void *bytes, size_t size, Arena *arena);

// Of all but the witnesses. NULL has a hash of its own.
uint64_t serial_hash(const Contract *contract);
