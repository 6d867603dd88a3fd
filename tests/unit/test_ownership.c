// Holds the ownership lattice to its laws, over all its elements.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "analysis/base/memory.h"
#include "analysis/domain/state/ownership.h"

// The join only asks whether two counts are equal, so three counts stand for all.
enum {
    STATUSES = OWN_UNKNOWN + 1,
    FLAG_SETS = 32,
    COUNTS = 3,
    ELEMENTS = STATUSES * FLAG_SETS * COUNTS
};

static Ownership elements[ELEMENTS];

static int list_elements(void **unused) {
    (void)unused;
    for (uint32_t i = 0; i < ELEMENTS; i++) {
        uint32_t flags = i / STATUSES % FLAG_SETS;
        elements[i] = (Ownership){.status = i % STATUSES,
                                  .is_contained = flags & 1,
                                  .is_shared = flags & 2,
                                  .is_exposed = flags & 4,
                                  .is_kept = flags & 8,
                                  .is_havocked = flags & 16,
                                  .references = (uint8_t)(i / STATUSES / FLAG_SETS)};
    }
    return 0;
}

#define EACH_ELEMENT(own) for (const Ownership *own = elements; (own) != elements + ELEMENTS; (own)++)

static void assert_no_new_claim(Ownership after, Ownership before) {
    assert_true(after.status != OWN_OWNED || before.status == OWN_OWNED);
    assert_true(after.status != OWN_KILLED || before.status == OWN_KILLED);
    assert_true(!after.is_contained || before.is_contained);
    assert_true(after.references <= before.references);
}

static void equality_tells_all_elements_apart(void **unused) {
    (void)unused;
    EACH_ELEMENT(a)
        EACH_ELEMENT(b)
            assert_int_equal(ownership_equal(*a, *b), a == b);
}

static void the_join_is_idempotent_and_commutative(void **unused) {
    (void)unused;
    EACH_ELEMENT(a) {
        assert_true(ownership_equal(ownership_join(*a, *a), *a));
        EACH_ELEMENT(b)
            assert_true(ownership_equal(ownership_join(*a, *b), ownership_join(*b, *a)));
    }
}

// All triples would be 190 million. The last three flags are joined each by itself, so the first two sides
// lack them.
static void the_join_is_associative(void **unused) {
    (void)unused;
    EACH_ELEMENT(a) {
        EACH_ELEMENT(b) {
            if (a->is_exposed || a->is_kept || a->is_havocked || b->is_exposed || b->is_kept ||
                b->is_havocked)
                continue;
            Ownership ab = ownership_join(*a, *b);
            EACH_ELEMENT(c)
                assert_true(
                    ownership_equal(ownership_join(ab, *c), ownership_join(*a, ownership_join(*b, *c))));
        }
    }
}

static void the_join_of_statuses_is_their_union(void **unused) {
    (void)unused;
    static const OwnershipStatus rows[][3] = {
        {OWN_OWNED, OWN_NOT_OWNED, OWN_MAYBE_OWNED},
        {OWN_KILLED, OWN_NOT_OWNED, OWN_MAYBE_KILLED},
        {OWN_OWNED, OWN_KILLED, OWN_UNKNOWN},
        {OWN_OWNED, OWN_MAYBE_OWNED, OWN_MAYBE_OWNED},
        {OWN_KILLED, OWN_MAYBE_KILLED, OWN_MAYBE_KILLED},
        {OWN_MAYBE_OWNED, OWN_MAYBE_KILLED, OWN_UNKNOWN},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        assert_int_equal(
            ownership_join((Ownership){.status = rows[i][0]}, (Ownership){.status = rows[i][1]}).status,
            rows[i][2]);
}

static void a_join_claims_what_both_sides_do_and_doubts_what_either_does(void **unused) {
    (void)unused;
    EACH_ELEMENT(a) {
        EACH_ELEMENT(b) {
            Ownership joined = ownership_join(*a, *b);
            assert_no_new_claim(joined, *a);
            assert_true(ownership_equal(ownership_join(joined, *a), joined));
            assert_int_equal(ownership_may_own(joined), ownership_may_own(*a) || ownership_may_own(*b));
            assert_int_equal(joined.is_contained, a->is_contained && b->is_contained);
            assert_int_equal(joined.is_shared,
                             a->is_shared || b->is_shared || a->references != b->references);
            assert_int_equal(joined.is_exposed, a->is_exposed || b->is_exposed);
            assert_int_equal(joined.is_kept, a->is_kept || b->is_kept);
            assert_int_equal(joined.is_havocked, a->is_havocked || b->is_havocked);
            if (a->status != b->status)
                assert_true(ownership_is_inexact(joined));
        }
    }
}

static void a_loss_adds_no_claim_and_says_no_more_the_second_time(void **unused) {
    (void)unused;
    static void (*const losses[])(Ownership *) = {
        ownership_weaken, ownership_forget_kill, ownership_forget_keeping,
        ownership_expose, ownership_havoc,       ownership_escape,
        ownership_disown, ownership_revive,      ownership_of_nothing};
    for (size_t i = 0; i < COUNT_OF(losses); i++) {
        EACH_ELEMENT(before) {
            Ownership once = *before;
            losses[i](&once);
            assert_no_new_claim(once, *before);
            Ownership twice = once;
            losses[i](&twice);
            assert_true(ownership_equal(once, twice));
        }
    }
}

static void each_loss_drops_the_claim_that_it_is_about(void **unused) {
    (void)unused;
    EACH_ELEMENT(before) {
        Ownership weakened = *before, forgotten = *before, escaped = *before;
        ownership_weaken(&weakened);
        assert_int_equal(ownership_is_weakly_owned(weakened), ownership_may_own(*before));
        ownership_forget_kill(&forgotten);
        assert_false(forgotten.status == OWN_KILLED || ownership_is_weakly_killed(forgotten));
        assert_int_equal(ownership_may_own(forgotten), ownership_may_own(*before));
        ownership_escape(&escaped);
        assert_true(escaped.is_exposed && !ownership_may_own(escaped) && !escaped.references);
        assert_int_equal(escaped.status == OWN_KILLED, before->status == OWN_KILLED);
    }
}

static void a_kill_that_may_happen_is_only_a_doubt(void **unused) {
    (void)unused;
    EACH_ELEMENT(before) {
        for (int may_stay_owned = 0; before->status != OWN_KILLED && may_stay_owned < 2; may_stay_owned++) {
            Ownership after = *before;
            ownership_maybe_kill(&after, may_stay_owned);
            assert_no_new_claim(after, *before);
            assert_true(ownership_is_weakly_killed(after));
            assert_int_equal(ownership_may_own(after), may_stay_owned && ownership_may_own(*before));
        }
    }
}

static void a_count_that_overflows_becomes_unknown(void **unused) {
    (void)unused;
    Ownership own = {0};
    for (int i = 0; i < UINT8_MAX; i++)
        ownership_retain(&own);
    assert_false(ownership_is_inexact(own));
    ownership_retain(&own);
    assert_true(ownership_is_inexact(own));
    assert_int_equal(own.references, UINT8_MAX);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equality_tells_all_elements_apart),
        cmocka_unit_test(the_join_is_idempotent_and_commutative),
        cmocka_unit_test(the_join_is_associative),
        cmocka_unit_test(the_join_of_statuses_is_their_union),
        cmocka_unit_test(a_join_claims_what_both_sides_do_and_doubts_what_either_does),
        cmocka_unit_test(a_loss_adds_no_claim_and_says_no_more_the_second_time),
        cmocka_unit_test(each_loss_drops_the_claim_that_it_is_about),
        cmocka_unit_test(a_kill_that_may_happen_is_only_a_doubt),
        cmocka_unit_test(a_count_that_overflows_becomes_unknown),
    };
    return cmocka_run_group_tests(tests, list_elements, NULL);
}
