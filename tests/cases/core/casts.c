// A cast keeps the resource.
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct base { int kind; };
struct derived { struct base base; char *name; };

void through_void(int *p) {
    void *any = p;
    free(any);
    *(char *)p = 0; // expect: use-after-kill
}

void through_an_integer(void) {
    uintptr_t bits = (uintptr_t)malloc(8);
    free((void *)bits);
}

void through_an_integer_twice(char *p) {
    uintptr_t bits = (uintptr_t)p;
    free(p);
    free((void *)bits); // expect: double-kill
}

void const_cast_away(void) {
    const char *name = strdup("x");
    free((char *)name);
}

void first_member_is_the_block(void) {
    struct derived *d = malloc(sizeof *d);
    if (d)
        free(&d->base);
}

void base_to_derived(struct base *b) {
    free(((struct derived *)b)->name);
    b->kind = 0;
    struct derived *d = (struct derived *)b;
    free(d->name); // expect: double-kill
}

struct base *upcast_hands_it_over(void) {
    struct derived *d = calloc(1, sizeof *d);
    return d ? &d->base : NULL;
}

void truth_value_remembers_null(void) {
    char *p = malloc(8);
    bool have = p;
    if (have)
        free(p);
}

bool truth_value_does_not_own(void) {
    char *p = malloc(8); // expect: leak
    return p;
}

void cast_to_void_loses_it(void) {
    (void)strdup("x"); // expect: leak
}

void address_of_a_dereference(char *p) {
    free(&*p);
    free(&p[0]); // expect: double-kill
}
