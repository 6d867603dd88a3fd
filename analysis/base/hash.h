// 64-bit content hashes. They are stored, so they must not vary between runs.
#pragma once
#include <stddef.h>
#include <stdint.h>

uint64_t hash_bytes(uint64_t seed, const void *data, size_t size);
uint64_t hash_text(uint64_t seed, const char *text); // NULL hashes as ""

static inline uint64_t hash_mix(uint64_t seed, uint64_t value) {
    uint64_t mixed = (seed ^ (seed >> 29) ^ 0x9e3779b97f4a7c15U) * 0xbf58476d1ce4e5b9U + value;
    mixed = (mixed ^ (mixed >> 32)) * 0x94d049bb133111ebU;
    return mixed ^ (mixed >> 31);
}
