// options: --strict
// Each benefit of the doubt is reported once, and what is proven stays silent.
#include "file.h"
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void unknown(void *p);
void unknown_number(int n);
file *unknown_file(void);

void heap_block(void) {
    char *p = malloc(8), *alias = p;
    unknown(alias); // expect: unproven
}

void in_a_loop(int rounds) {
    while (rounds--)
        unknown(malloc(8)); // expect: unproven
}

void through_an_unknown_pointer(void (*action)(file *)) {
    file *f = file_new("a");
    action(f); // expect: unproven
}

void state_from_nowhere(void) {
    file_write(unknown_file(), "x"); // expect: unproven
}

void nothing_is_tracked(int n) {
    unknown_number(n);
    unknown(NULL);
}

static void greet(file *f) { file_open(f); file_write(f, "x"); file_close(f); }

void proven_through_a_helper(int rounds) {
    file *f = file_new("a");
    while (rounds--)
        greet(f);
    file_free(f);
}

void proven_by_its_contract(file *f) CAP(f, Open) { file_write(f, "x"); }

int proven_by_the_models(const char *path) {
    char *copy = strdup(path);
    if (!copy)
        return -1;
    FILE *in = fopen(copy, "r");
    free(copy);
    return in ? fclose(in) : -1;
}

void certain_mistakes_keep_their_rule(void) {
    file *f = file_new("a");
    file_write(f, "x"); // expect: wrong-state
    file_free(f);
}

void doubt_is_accepted(void) {
    unknown(malloc(8)); // capstate-ignore(unproven): the library frees it
}
