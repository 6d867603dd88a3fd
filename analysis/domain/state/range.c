// What is known of a 32-bit value: bounds, one gap between them, and single bits.
//
// Invariant: a result may hold more values than the exact one, and never fewer. Widening ends because a bound
// that moves stops only at -1, 0 and 1 before it is open, only a gap at zero is kept, and bits are only lost.
#include "analysis/domain/state/range.h"

enum {
    MAX_CODE = 8 // the first few values of an enum
};

static int32_t lesser(int32_t a, int32_t b) {
    return a < b ? a : b;
}

static int32_t greater(int32_t a, int32_t b) {
    return a > b ? a : b;
}

static void set_gap(Range *range, int32_t low, int32_t high) {
    bool is_inside = low <= high && low > range->low && high < range->high;
    range->gap_low = is_inside ? low : 1;
    range->gap_high = is_inside ? high : 0;
}

static bool bits_allow(const Range *range, int32_t value) {
    return !((uint32_t)value & range->zeros) && !(~(uint32_t)value & range->ones);
}

bool range_meets(const Range *range, int32_t low, int32_t high) {
    low = greater(low, range->low);
    high = lesser(high, range->high);
    if (low > high || (low >= range->gap_low && high <= range->gap_high))
        return false;
    return low < high || bits_allow(range, low);
}

bool range_overlap(const Range *a, const Range *b) {
    Range both = *a;
    return range_intersect(&both, b) && range_meets(b, both.low, both.high);
}

bool range_within(const Range *inner, const Range *outer) {
    if (inner->low == inner->high)
        return range_meets(outer, inner->low, inner->low);
    return inner->low >= outer->low && inner->high <= outer->high && !(outer->ones & ~inner->ones) &&
           !(outer->zeros & ~inner->zeros) &&
           (!range_has_gap(outer) || !range_meets(inner, outer->gap_low, outer->gap_high));
}

bool range_limit(Range *range, int32_t low, int32_t high) {
    if (!range_meets(range, low, high))
        return false;
    range->low = greater(low, range->low);
    range->high = lesser(high, range->high);
    if (range->low >= range->gap_low && range->low <= range->gap_high)
        range->low = range->gap_high + 1;
    if (range->high >= range->gap_low && range->high <= range->gap_high)
        range->high = range->gap_low - 1;
    set_gap(range, range->gap_low, range->gap_high);
    if (range->low != range->high)
        return true;
    bool allowed = bits_allow(range, range->low);
    *range = range_of(range->low);
    return allowed;
}

bool range_exclude(Range *range, int32_t low, int32_t high) {
    if (low > high || low > range->high || high < range->low)
        return true;
    if (low <= range->low)
        return high < range->high && range_limit(range, high + 1, INT32_MAX);
    if (high >= range->high)
        return range_limit(range, INT32_MIN, low - 1);
    bool has_gap = range_has_gap(range);
    if (has_gap && low <= range->gap_high + 1 && high >= range->gap_low - 1)
        set_gap(range, lesser(low, range->gap_low), greater(high, range->gap_high));
    else if (!has_gap || (low <= 0 && high >= 0)) // "not zero" is the fact worth most
        set_gap(range, low, high);
    return true;
}

bool range_intersect(Range *range, const Range *other) {
    if ((range->ones & other->zeros) || (range->zeros & other->ones))
        return false;
    range->ones |= other->ones;
    range->zeros |= other->zeros;
    return range_limit(range, other->low, other->high) &&
           range_exclude(range, other->gap_low, other->gap_high);
}

static bool fits(int64_t value) {
    return value >= INT32_MIN && value <= INT32_MAX;
}

Range range_shift(Range range, int64_t by) {
    if (!by)
        return range;
    if (range.low == range.high)
        return fits(range.low + by) ? range_of((int32_t)(range.low + by)) : range_any();
    int64_t low = range.low == INT32_MIN ? INT32_MIN : range.low + by;
    int64_t high = range.high == INT32_MAX ? INT32_MAX : range.high + by;
    if (!fits(low) || !fits(high))
        return range_any();
    Range shifted = range_between((int32_t)low, (int32_t)high);
    if (range_has_gap(&range) && fits(range.gap_low + by) && fits(range.gap_high + by))
        set_gap(&shifted, (int32_t)(range.gap_low + by), (int32_t)(range.gap_high + by));
    return shifted;
}

static int32_t negated(int32_t bound) {
    if (bound == INT32_MIN || bound == INT32_MAX)
        return ~bound;
    return -bound;
}

Range range_negate(Range range) {
    Range result = range_between(negated(range.high), negated(range.low));
    if (range_has_gap(&range))
        set_gap(&result, -range.gap_high, -range.gap_low);
    return result.low == result.high ? range_of(result.low) : result;
}

typedef struct Piece {
    int32_t low, high;
} Piece;

static int add_pieces(Piece *pieces, int count, const Range *range) {
    bool split = range_has_gap(range);
    Piece own[2] = {{range->low, split ? range->gap_low - 1 : range->high},
                    {range->gap_high + 1, range->high}};
    for (int i = 0; i < (split ? 2 : 1); i++) {
        int at = count++;
        for (; at > 0 && pieces[at - 1].low > own[i].low; at--)
            pieces[at] = pieces[at - 1];
        pieces[at] = own[i];
    }
    return count;
}

static bool has_only_bounds(const Range *range) {
    return (range->low != INT32_MIN && range->high != INT32_MAX) || !(range->ones | range->zeros);
}

Range range_join(const Range *a, const Range *b, bool *exact) {
    *exact = true;
    if (range_within(b, a))
        return *a;
    if (range_within(a, b))
        return *b;
    Range joined = range_between(lesser(a->low, b->low), greater(a->high, b->high));
    joined.ones = a->ones & b->ones;
    joined.zeros = a->zeros & b->zeros;
    Piece pieces[4];
    int count = add_pieces(pieces, add_pieces(pieces, 0, a), b);
    int gaps = 0;
    int32_t reached = pieces[0].high;
    for (int i = 1; i < count; i++) {
        if (pieces[i].low > (int64_t)reached + 1 && (!gaps++ || (reached < 0 && pieces[i].low > 0)))
            set_gap(&joined, reached + 1, pieces[i].low - 1);
        reached = greater(reached, pieces[i].high);
    }
    uint32_t bits = (a->ones ^ b->ones) | (a->zeros ^ b->zeros);
    *exact = gaps <= 1 && (!(bits & (bits - 1)) || (has_only_bounds(a) && has_only_bounds(b)));
    return joined;
}

static int32_t step_down(int32_t low) {
    return low >= -1 ? lesser(low, 1) : INT32_MIN;
}

static int32_t step_up(int32_t high) {
    return high <= 1 ? greater(high, -1) : INT32_MAX;
}

Range range_widen(const Range *old, const Range *next) {
    if (range_within(next, old))
        return *old;
    Range wide = range_between(next->low < old->low ? step_down(next->low) : old->low,
                               next->high > old->high ? step_up(next->high) : old->high);
    if (!range_meets(old, 0, 0) && !range_meets(next, 0, 0))
        set_gap(&wide, 0, 0);
    if (wide.low == old->low && wide.high == old->high) {
        wide.ones = old->ones & next->ones;
        wide.zeros = old->zeros & next->zeros;
    }
    return wide;
}

Range range_coarsen(Range range) {
    if (range.low == range.high)
        return range;
    // A bound beside zero can only move towards it as paths are added, so it settles.
    Range coarse =
        range_between(range.low > 0 && range.low <= MAX_CODE ? range.low : step_down(range.low),
                      range.high < 0 && range.high >= -MAX_CODE ? range.high : step_up(range.high));
    if (!range_meets(&range, 0, 0))
        set_gap(&coarse, 0, 0);
    // A small set of flags. Bits are only lost as paths are added, so this settles too.
    if (range.low > 0 && range.high <= UINT8_MAX)
        coarse.ones = range.ones;
    return coarse;
}
