// Numbers and text as bytes, for stored records. Numbers are in the machine's own byte order.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "analysis/base/buffer.h"

void wire_put32(Buffer *out, uint32_t value);
void wire_put64(Buffer *out, uint64_t value);
void wire_put_text(Buffer *out, const char *text); // NULL is written as ""
// What is appended between these two is read back by wire_get_block.
size_t wire_begin_block(Buffer *out);
void wire_end_block(Buffer *out, size_t start);

// Reading past the end gives zeros and empty texts, and sets 'failed'.
typedef struct Wire {
    const char *at, *end;
    bool failed;
} Wire;

Wire wire_over(const void *bytes, size_t size);
uint32_t wire_get32(Wire *wire);
uint64_t wire_get64(Wire *wire);
// A count of items that take at least four bytes each, so it is safe to allocate by.
uint32_t wire_get_count(Wire *wire);
const char *wire_get_text(Wire *wire); // points into the bytes
Wire wire_get_block(Wire *wire);

static inline size_t wire_left(const Wire *wire) {
    return (size_t)(wire->end - wire->at);
}

static inline bool wire_is_done(const Wire *wire) {
    return !wire->failed && wire->at == wire->end;
}
