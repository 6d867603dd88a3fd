// Regions: ranges of bytes in one object.
#pragma once
#include "analysis/domain/state/state.h"

// 'size' bytes at 'at'. A size of 0 reaches to the end of the object, and from offset 0 covers all of it.
typedef struct Region {
    Value at;
    uint32_t size;
} Region;

// The part of an object that a pointer into it may touch.
Region region_in_object(const State *state, Region region);

static inline int32_t region_start(Region region) {
    return !region.size && !region.at.offset ? INT32_MIN : region.at.offset;
}

static inline int32_t region_end(Region region) {
    int64_t end = (int64_t)region.at.offset + region.size;
    return region.size && end < INT32_MAX ? (int32_t)end : INT32_MAX;
}

static inline bool region_has(Region region, int32_t offset) {
    return offset >= region_start(region) && offset < region_end(region);
}
