// What a function with no body, clause or model does to its arguments.
#include "file.h"
#include <stdlib.h>

struct job { char *input; };
void takes(void *p);
void looks(const void *p);
void touches(file *f);
void renews(char **slot);
char *finds(void);

void killed_argument_is_used(char *p) {
    free(p);
    takes(p); // expect: use-after-kill
}

void killed_const_argument_is_used(char *p) {
    free(p);
    looks(p); // expect: use-after-kill
}

void handed_on_but_still_usable(void) {
    char *p = malloc(8);
    takes(p);
    free(p);
}

void kill_after_handing_on_still_counts(char *p) {
    takes(p);
    free(p);
    free(p); // expect: double-kill
}

void members_are_handed_on_too(void) {
    struct job j = {malloc(8)};
    takes(&j);
}

void state_becomes_unknown(void) {
    file *f = file_new("a");
    touches(f);
    file_write(f, "x");
}

void state_is_learnt_again(file *f) {
    touches(f);
    file_close(f);
    file_write(f, "x"); // expect: wrong-state
}

void const_keeps_the_state(void) {
    file *f = file_new("a");
    looks(f);
    file_write(f, "x"); // expect: wrong-state
    file_free(f);
}

void variable_may_be_renewed(void) {
    char *p;
    renews(&p);
    free(p);
    p = NULL;
    renews(&p);
    free(p);
}

void result_is_not_owed(void) {
    finds()[0] = 0;
}

void result_can_be_killed(void) {
    char *p = finds();
    free(p);
    p[0] = 0; // expect: use-after-kill
}
