// Holds each operation on ranges against a plain test of membership, on seeded random ranges.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "analysis/base/hash.h"
#include "analysis/domain/state/range.h"

enum {
    ROUNDS = 20000,
    SPAN = 12, // bounds are this close to 0, or open
    WINDOW = 40,
    MAX_WIDENINGS = 12
};

#define EACH_ROUND(seed) for (uint64_t round = 0, seed = 1; round < ROUNDS; round++)
#define EACH_VALUE(value) for (int32_t value = -WINDOW; (value) <= WINDOW; (value)++)

static int32_t pick(uint64_t *seed, int32_t low, int32_t high) {
    *seed = hash_mix(*seed, 1);
    return low + (int32_t)(*seed % (uint64_t)(high - low + 1));
}

static bool holds(const Range *range, int32_t value) {
    uint32_t bits = (uint32_t)value;
    return value >= range->low && value <= range->high &&
           (value < range->gap_low || value > range->gap_high) && (bits & range->ones) == range->ones &&
           !(bits & range->zeros);
}

static bool is_empty(const Range *range) {
    EACH_VALUE(value)
    if (holds(range, value))
        return false;
    return true;
}

static Range draft_range(uint64_t *seed, bool with_bits) {
    int32_t low = pick(seed, -SPAN, SPAN);
    int32_t high = pick(seed, low, SPAN);
    if (low == high)
        return range_of(low);
    Range range = range_between(pick(seed, 0, 3) ? low : INT32_MIN, pick(seed, 0, 3) ? high : INT32_MAX);
    if (high - low > 1 && pick(seed, 0, 1)) {
        range.gap_low = pick(seed, low + 1, high - 1);
        range.gap_high = pick(seed, range.gap_low, high - 1);
    }
    if (with_bits && !pick(seed, 0, 2)) {
        range.ones = (uint32_t)pick(seed, 0, 7);
        range.zeros = (uint32_t)pick(seed, 0, 7) & ~range.ones;
    }
    return range;
}

static Range random_range(uint64_t *seed, bool with_bits) {
    Range range = draft_range(seed, with_bits);
    while (is_empty(&range))
        range = draft_range(seed, with_bits);
    return range;
}

static void assert_well_formed(const Range *range) {
    assert_true(range->low <= range->high);
    assert_false(range->ones & range->zeros);
    assert_true(!range_has_gap(range) || (range->gap_low > range->low && range->gap_high < range->high));
}

static void assert_holds_all_of(const Range *outer, const Range *inner) {
    assert_well_formed(outer);
    EACH_VALUE(value)
    assert_true(!holds(inner, value) || holds(outer, value));
}

static void questions_err_only_towards_maybe(void **state) {
    (void)state;
    EACH_ROUND(seed) {
        Range a = random_range(&seed, true);
        Range b = random_range(&seed, true);
        EACH_VALUE(value) {
            assert_int_equal(range_meets(&a, value, value), holds(&a, value));
            assert_true(!holds(&a, value) || range_meets(&a, value - 1, value + 2));
            assert_true(!holds(&a, value) || !holds(&b, value) || range_overlap(&a, &b));
        }
        if (range_within(&a, &b))
            assert_holds_all_of(&b, &a);
        assert_true(range_within(&a, &a));
    }
}

static void a_join_holds_both_sides(void **state) {
    (void)state;
    EACH_ROUND(seed) {
        Range a = random_range(&seed, true);
        Range b = random_range(&seed, true);
        bool exact = false;
        Range joined = range_join(&a, &b, &exact);
        assert_holds_all_of(&joined, &a);
        assert_holds_all_of(&joined, &b);
    }
}

static void an_exact_join_of_bounds_and_gaps_holds_nothing_else(void **state) {
    (void)state;
    int exact_joins = 0;
    EACH_ROUND(seed) {
        Range a = random_range(&seed, false);
        Range b = random_range(&seed, false);
        bool exact = false;
        Range joined = range_join(&a, &b, &exact);
        exact_joins += exact;
        EACH_VALUE(value)
        assert_true(!exact || !holds(&joined, value) || holds(&a, value) || holds(&b, value));
    }
    assert_true(exact_joins > ROUNDS / 2);
}

static void widening_holds_both_sides_and_soon_stops(void **state) {
    (void)state;
    EACH_ROUND(seed) {
        Range old = random_range(&seed, true);
        int changes = 0;
        for (int lap = 0; lap < 2 * MAX_WIDENINGS; lap++) {
            Range next = lap % 2 ? random_range(&seed, true) : range_of(pick(&seed, -lap, lap));
            Range wide = range_widen(&old, &next);
            assert_holds_all_of(&wide, &old);
            assert_holds_all_of(&wide, &next);
            changes += !range_within(&wide, &old);
            old = wide;
        }
        assert_true(changes <= MAX_WIDENINGS);
    }
}

static void an_intersection_keeps_what_both_hold(void **state) {
    (void)state;
    EACH_ROUND(seed) {
        Range a = random_range(&seed, true);
        Range b = random_range(&seed, true);
        Range both = a;
        bool is_left = range_intersect(&both, &b);
        EACH_VALUE(value)
        assert_true(!holds(&a, value) || !holds(&b, value) || (is_left && holds(&both, value)));
        if (!is_left)
            continue;
        assert_well_formed(&both);
        assert_true(both.low >= a.low && both.low >= b.low && both.high <= a.high && both.high <= b.high);
    }
}

static void a_limit_is_exact(void **state) {
    (void)state;
    EACH_ROUND(seed) {
        Range before = random_range(&seed, true);
        int32_t low = pick(&seed, -SPAN, SPAN);
        int32_t high = pick(&seed, low, SPAN);
        Range after = before;
        bool is_left = range_limit(&after, low, high);
        EACH_VALUE(value)
        assert_int_equal(is_left && holds(&after, value),
                         holds(&before, value) && value >= low && value <= high);
    }
}

static void excluding_keeps_the_rest_and_always_has_room_for_zero(void **state) {
    (void)state;
    EACH_ROUND(seed) {
        Range before = random_range(&seed, true);
        int32_t low = pick(&seed, -SPAN, SPAN);
        int32_t high = pick(&seed, low, SPAN);
        Range after = before;
        bool is_left = range_exclude(&after, low, high);
        EACH_VALUE(value) {
            if (value < low || value > high)
                assert_true(!holds(&before, value) || (is_left && holds(&after, value)));
            else if (!value || !range_has_gap(&before))
                assert_false(is_left && holds(&after, value));
        }
    }
}

static void shifting_negating_and_coarsening_lose_no_value(void **state) {
    (void)state;
    EACH_ROUND(seed) {
        Range range = random_range(&seed, true);
        int32_t by = pick(&seed, -SPAN, SPAN);
        Range shifted = range_shift(range, by);
        Range negated = range_negate(range);
        Range coarse = range_coarsen(range);
        assert_well_formed(&shifted);
        assert_well_formed(&negated);
        assert_holds_all_of(&coarse, &range);
        assert_true(holds(&range, 0) || range.ones || !holds(&coarse, 0));
        EACH_VALUE(value)
        assert_true(!holds(&range, value) || (holds(&shifted, value + by) && holds(&negated, -value)));
    }
}

static void open_sides_stay_open_and_overflow_gives_any_value(void **state) {
    (void)state;
    Range shifted = range_shift(range_between(5, INT32_MAX), -10);
    assert_true(shifted.low == -5 && shifted.high == INT32_MAX);
    Range negated = range_negate(range_between(INT32_MIN, -1));
    assert_true(negated.low == 1 && negated.high == INT32_MAX);
    Range beyond = range_shift(range_between(0, INT32_MAX - 1), 2);
    assert_true(range_is_any(&beyond));
    Range all = range_any();
    assert_false(range_exclude(&all, INT32_MIN, INT32_MAX));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(questions_err_only_towards_maybe),
        cmocka_unit_test(a_join_holds_both_sides),
        cmocka_unit_test(an_exact_join_of_bounds_and_gaps_holds_nothing_else),
        cmocka_unit_test(widening_holds_both_sides_and_soon_stops),
        cmocka_unit_test(an_intersection_keeps_what_both_hold),
        cmocka_unit_test(a_limit_is_exact),
        cmocka_unit_test(excluding_keeps_the_rest_and_always_has_room_for_zero),
        cmocka_unit_test(shifting_negating_and_coarsening_lose_no_value),
        cmocka_unit_test(open_sides_stay_open_and_overflow_gives_any_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
