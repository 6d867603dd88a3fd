// An ignore comment silences one rule on its own line or, standing alone, on the next.
#include <stdio.h>
#include <stdlib.h>

void on_its_line(char *p) {
    free(p);
    p[0] = 0; // capstate-ignore(use-after-kill): shown on purpose
}

void on_the_next_line(char *p) {
    free(p);
    // capstate-ignore(double-kill): shown on purpose
    free(p);
}

void leak_is_silenced_at_the_acquisition(void) {
    char *p = malloc(8); // capstate-ignore(leak): lives as long as the process
    (void)p;
}

void not_at_the_exit(void) {
    char *p = malloc(8); // expect: leak
    (void)p;
    return; // capstate-ignore(leak): the finding is not on this line
}

void another_rule(char *p) {
    free(p);
    // capstate-ignore(leak): another rule
    free(p); // expect: double-kill
}

void only_the_next_line(char *a, char *b) {
    free(a);
    free(b);
    // capstate-ignore(double-kill): only the first
    free(a);
    free(b); // expect: double-kill
}

void trailing_comment_does_not_reach_down(char *p) {
    free(p); // capstate-ignore(double-kill): not standing alone
    free(p); // expect: double-kill
}

void text_in_a_string_is_not_a_comment(char *p) {
    free(p);
    puts("// capstate-ignore(double-kill): text"); free(p); // expect: double-kill
}

static void release(char *p) { free(p); }

void at_the_call_of_a_helper(char *p) {
    release(p);
    release(p); // capstate-ignore(double-kill): shown on purpose
}

#define DROP(p) free(p)

void at_the_use_of_a_macro(char *p) {
    DROP(p);
    DROP(p); // capstate-ignore(double-kill): shown on purpose
}
