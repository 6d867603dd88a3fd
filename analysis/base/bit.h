// Sets of small numbers, as arrays of 64-bit words.
#pragma once
#include <stdbool.h>
#include <stdint.h>

static inline bool bit_test(const uint64_t *set, uint32_t index) {
    return (set[index / 64] >> (index % 64)) & 1;
}

static inline void bit_set(uint64_t *set, uint32_t index) {
    set[index / 64] |= (uint64_t)1 << (index % 64);
}

static inline void bit_clear(uint64_t *set, uint32_t index) {
    set[index / 64] &= ~((uint64_t)1 << (index % 64));
}
