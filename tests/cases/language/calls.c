// CALLS: a call has the effects of whichever function is passed.
#include "file.h"
#include <stdio.h>
#include <stdlib.h>

void apply(void (*f)(void *), void *data) CALLS(f(data));
void on_file(void (*step)(file *), file *f) CALLS(step(f));
int total;

static void reads(void *p) { volatile int seen = *(int *)p; (void)seen; }
static void writes(void *p) { *(int *)p = 0; }
static void counts(void *p) { total++; }
static void ignores(void *p) { (void)p; }

void library_function_as_the_argument(void) {
    char *p = malloc(8);
    apply(free, p);
    apply(ignores, p);
    apply(reads, p); // expect: use-after-kill
}

void reader_does_not_take_it(void) {
    int *p = calloc(1, sizeof *p); // expect: leak
    apply(reads, p);
}

void function_in_a_variable(char *p) {
    void (*action)(void *) = writes;
    apply(action, p);
    action = free;
    apply(action, p);
    free(p); // expect: double-kill
}

void transitions(void) {
    file *f = file_new("a");
    on_file(file_open, f);
    file_write(f, "x");
    on_file(file_close, f);
    on_file(file_close, f); // expect: wrong-state
    file_free(f);
}

void reads_each_round(int *p, int rounds) {
    while (rounds--)
        apply(reads, p);
    apply(free, p);
}

void frees_each_round(int *p, int rounds) {
    while (rounds--)
        apply(free, p); // expect: double-kill
}

int masked_on_a_local(void) PURE {
    int local;
    apply(writes, &local);
    return local;
}

void within_its_effects(int *p) EFFECTS(read(p)) {
    apply(reads, p);
    apply(writes, p); // expect: effect
}

void global_of_the_argument(void) PURE {
    apply(ignores, NULL);
    apply(counts, NULL); // expect: effect
}

static void forward(void (*f)(void *), void *data) { apply(f, data); }
static void call(void (*f)(void *), void *data) { f(data); }
void declared(void (*f)(void *), void *data) CALLS(f(data)) { f(data); }

void helper_forwards_the_function(char *p) {
    forward(writes, p);
    forward(free, p);
    p[0] = 0; // expect: use-after-kill
}

void helper_calls_the_function(char *p) {
    call(writes, p);
    call(free, p);
    p[0] = 0; // expect: use-after-kill
}

void helper_is_as_pure_as_its_argument(int *p) EFFECTS(read(p)) {
    call(reads, p);
    call(writes, p); // expect: effect
}
