// What CALLS and PARALLEL make of elements, and of a function that is chosen at the call.
#include <capstate.h>
#include <stdlib.h>

void apply(void (*f)(void *), void *x) CALLS(f(x));
void both(void (*f)(void *), void *a, void (*g)(void *), void *b) PARALLEL(f(a), g(b));

static void store(void *cell) { *(int *)cell = 1; }

void two_elements_are_separate(void) {
    int cells[2];
    both(store, &cells[0], store, &cells[1]);
}

void one_element_is_not(void) {
    int cells[2];
    both(store, &cells[1], store, &cells[1]); // expect: overlap
}

void either_function_may_be_called(int *cell, int is_last) {
    apply(is_last ? free : store, cell);
    *cell = 0; // expect: use-after-kill
}
