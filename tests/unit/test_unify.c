#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "analysis/contracts/unify.h"

static const Term *leaf(const char *name) {
    return term_make(TERM_STATE, atom_of(name), 0, NULL, 0);
}

static const Term *wrap(const char *name, const Term *inner) {
    return term_make(TERM_STATE, atom_of(name), 0, &inner, 1);
}

static const Term *pair(const Term *a, const Term *b) {
    return term_make(TERM_STATE, atom_of("Pair"), 0, (const Term *[]){a, b}, 2);
}

static const Term *variable(int32_t number) {
    return unify_variable(number, NULL);
}

static const Term *integer(const char *name, int32_t value) {
    return term_make(TERM_INTEGER, name ? atom_of(name) : NULL, value, NULL, 0);
}

// The protocol name = first(second(name)).
static const Term *endless(const char *name, const char *first, const char *second) {
    const Term *body = wrap(first, wrap(second, term_make(TERM_PROTOCOL, atom_of(name), 0, NULL, 0)));
    const Term *definition = term_make(TERM_DEFINITION, atom_of(name), 0, &body, 1);
    const Term *list = term_make(TERM_LIST, NULL, 0, &definition, 1);
    return term_make(TERM_PROTOCOL, atom_of(name), 0, &list, 1);
}

static const Term *dual(const Term *term) {
    const Term *pairs = term_make(TERM_LIST, NULL, 0, (const Term *[]){leaf("Send"), leaf("Recv")}, 2);
    return term_make(TERM_DUAL, NULL, 0, (const Term *[]){term, pairs}, 2);
}

static bool surely_fits(const Term *pattern, const Term *actual) {
    Unifier unifier = {.count = 0};
    bool fits = unify_fits(&unifier, pattern, actual);
    assert_false(unifier.doubted);
    return fits;
}

static void states_fit_by_name_and_arguments(void **state) {
    (void)state;
    assert_false(surely_fits(leaf("Open"), leaf("Closed")));
    assert_true(surely_fits(wrap("In", term_any()), wrap("In", leaf("Top"))));
    assert_false(surely_fits(wrap("In", term_any()), leaf("In")));
    assert_true(surely_fits(wrap("In", integer("ARRAY", 1)), wrap("In", integer(NULL, 1))));
    assert_false(surely_fits(wrap("In", integer("ARRAY", 1)), wrap("In", integer("OBJECT", 2))));
}

static void every_alternative_of_the_state_must_fit(void **state) {
    (void)state;
    const Term *both = unify_either(leaf("Open"), leaf("Closed"));
    assert_true(surely_fits(both, leaf("Closed")));
    assert_true(surely_fits(both, unify_either(leaf("Closed"), leaf("Open"))));
    assert_false(surely_fits(leaf("Closed"), both));
    assert_false(surely_fits(both, unify_either(both, leaf("Broken"))));
}

static void an_unknown_state_passes_with_a_doubt(void **state) {
    (void)state;
    Unifier unifier = {.count = 0};
    assert_true(unify_fits(&unifier, leaf("Open"), term_any()));
    assert_true(unifier.doubted);
}

static void a_variable_has_one_binding_and_a_failure_leaves_none(void **state) {
    (void)state;
    const Term *twins = pair(variable(1), variable(1));
    Unifier unifier = {.count = 0};
    assert_false(unify_fits(&unifier, twins, pair(leaf("A"), leaf("B"))));
    assert_int_equal(unifier.count, 0);
    assert_true(unify_fits(&unifier, twins, pair(leaf("B"), leaf("B"))));
    assert_ptr_equal(unify_resolve(&unifier, wrap("In", variable(1))), wrap("In", leaf("B")));
}

static void a_variable_stands_for_what_it_is_in_each_alternative(void **state) {
    (void)state;
    Unifier unifier = {.count = 0};
    const Term *actual = unify_either(wrap("In", leaf("A")), wrap("In", leaf("B")));
    assert_true(unify_fits(&unifier, wrap("In", variable(1)), actual));
    assert_ptr_equal(unify_resolve(&unifier, variable(1)), unify_either(leaf("A"), leaf("B")));
}

static void needs_narrow_the_callers_state(void **state) {
    (void)state;
    Unifier unifier = {.count = 0};
    assert_true(unify_fits(&unifier, unify_either(leaf("A"), leaf("B")), variable(1)));
    assert_false(unify_fits(&unifier, leaf("C"), variable(1)));
    assert_true(unify_fits(&unifier, unify_either(leaf("B"), leaf("C")), variable(1)));
    assert_ptr_equal(unify_resolve(&unifier, variable(1)), leaf("B"));
}

static void no_variable_is_bound_to_a_term_that_holds_it(void **state) {
    (void)state;
    assert_false(surely_fits(variable(1), wrap("In", variable(1))));
    assert_false(surely_fits(pair(variable(1), variable(2)), pair(variable(2), wrap("In", variable(1)))));
}

static void a_filter_keeps_the_alternatives_that_fit(void **state) {
    (void)state;
    Unifier unifier = {.count = 0};
    const Term *actual = unify_either(leaf("Empty"), wrap("Filled", leaf("A")));
    assert_ptr_equal(unify_filter(&unifier, wrap("Filled", term_any()), actual), wrap("Filled", leaf("A")));
    assert_null(unify_filter(&unifier, leaf("Broken"), actual));
}

static void alternatives_do_not_repeat_or_grow_for_ever(void **state) {
    (void)state;
    assert_ptr_equal(unify_either(leaf("A"), leaf("A")), leaf("A"));
    assert_ptr_equal(unify_either(NULL, leaf("A")), leaf("A"));
    assert_ptr_equal(unify_either(leaf("A"), term_any()), term_any());
    const Term *all = NULL;
    for (int32_t i = 0; i < 1000; i++)
        all = unify_either(all, integer(NULL, i));
    assert_ptr_equal(all, term_any());
}

static void protocols_are_compared_by_what_they_unfold_to(void **state) {
    (void)state;
    const Term *asker = endless("Asker", "Send", "Recv");
    const Term *answerer = endless("Answerer", "Recv", "Send");
    assert_true(surely_fits(asker, endless("Client", "Send", "Recv")));
    assert_true(surely_fits(asker, wrap("Send", answerer)));
    assert_true(surely_fits(answerer, dual(asker)));
    assert_true(surely_fits(asker, dual(dual(asker))));
    assert_false(surely_fits(asker, answerer));
    assert_false(surely_fits(asker, dual(asker)));
    assert_false(surely_fits(asker, endless("Talker", "Send", "Send")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(states_fit_by_name_and_arguments),
        cmocka_unit_test(every_alternative_of_the_state_must_fit),
        cmocka_unit_test(an_unknown_state_passes_with_a_doubt),
        cmocka_unit_test(a_variable_has_one_binding_and_a_failure_leaves_none),
        cmocka_unit_test(a_variable_stands_for_what_it_is_in_each_alternative),
        cmocka_unit_test(needs_narrow_the_callers_state),
        cmocka_unit_test(no_variable_is_bound_to_a_term_that_holds_it),
        cmocka_unit_test(a_filter_keeps_the_alternatives_that_fit),
        cmocka_unit_test(alternatives_do_not_repeat_or_grow_for_ever),
        cmocka_unit_test(protocols_are_compared_by_what_they_unfold_to),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
