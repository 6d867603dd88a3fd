// Callbacks that call callbacks multiply the outcomes of one call. The check ends, and goes on past it.
#include <stdlib.h>

typedef int step(void);
int flip(void);
void *first, *second;

static int any_of_five(void) {
    if (flip()) {
        first = malloc(1);
        return 1;
    }
    if (flip()) {
        second = malloc(1);
        return -1;
    }
    if (flip()) {
        free(first);
        return 0;
    }
    if (flip())
        free(second);
    return 0;
}

static void in_turn(step *a, step *b, step *c, step *d) {
    a();
    b();
    c();
    d();
}

static void in_each_rotation(void (*run)(step *, step *, step *, step *), step *a, step *b, step *c, step *d) {
    run(a, b, c, d);
    run(b, c, d, a);
    run(c, d, a, b);
    run(d, a, b, c);
}

void sixteen_calls_in_one(char *text) {
    free(text);
    in_each_rotation(in_turn, any_of_five, any_of_five, any_of_five, any_of_five);
    free(text); // expect: double-kill
}
