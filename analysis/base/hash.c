#include "analysis/base/hash.h"

#include <string.h>
#define XXH_INLINE_ALL // one library fewer for the compiler to load with the plugin
#include <xxhash.h>

uint64_t hash_bytes(uint64_t seed, const void *data, size_t size) {
    return XXH3_64bits_withSeed(data, size, seed);
}

uint64_t hash_text(uint64_t seed, const char *text) {
    return text ? hash_bytes(seed, text, strlen(text)) : hash_bytes(seed, "", 0);
}
