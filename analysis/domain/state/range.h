// What is known of a 32-bit value: bounds, one gap between them, and single bits.
// INT32_MIN and INT32_MAX as bounds leave that side open, since the C value may be wider.
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef struct Range {
    int32_t low, high;
    int32_t gap_low, gap_high; // strictly inside the bounds; none if gap_low > gap_high
    uint32_t ones, zeros;
} Range;

static inline Range range_between(int32_t low, int32_t high) {
    return (Range){low, high, 1, 0, 0, 0};
}

static inline Range range_any(void) {
    return range_between(INT32_MIN, INT32_MAX);
}

static inline Range range_of(int32_t value) {
    return (Range){value, value, 1, 0, (uint32_t)value, ~(uint32_t)value};
}

static inline bool range_has_gap(const Range *range) {
    return range->gap_low <= range->gap_high;
}

static inline bool range_is_any(const Range *range) {
    return range->low == INT32_MIN && range->high == INT32_MAX && !range_has_gap(range) && !range->ones &&
           !range->zeros;
}

static inline bool range_is(const Range *range, int32_t value) {
    return range->low == value && range->high == value;
}

bool range_meets(const Range *range, int32_t low, int32_t high);
bool range_overlap(const Range *a, const Range *b);
bool range_within(const Range *inner, const Range *outer);

// These return false if no value is left.
bool range_limit(Range *range, int32_t low, int32_t high);
bool range_exclude(Range *range, int32_t low, int32_t high); // may keep values that it has no room to exclude
bool range_intersect(Range *range, const Range *other);

Range range_shift(Range range, int64_t by);
Range range_negate(Range range);

// Sets *exact if the result holds no value that is in neither.
Range range_join(const Range *a, const Range *b, bool *exact);
// Grows 'old' to hold 'next' in steps of which there are few.
Range range_widen(const Range *old, const Range *next);
// Keeps a constant, and otherwise little more than the sign and the codes near zero that it rules out.
Range range_coarsen(Range range);
