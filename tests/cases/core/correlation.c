// Branches that test the same fact go the same way, until the fact changes.
#include "file.h"
#include <stdlib.h>

enum { VERBOSE = 1, TRACE = 4 };
struct options { int trace; };

void negated_test(file *f, int quiet) CAP(f, Closed) {
    if (!quiet)
        file_open(f);
    if (quiet == 0)
        file_close(f);
}

void other_flag(int first, int second) {
    file *f = file_new("a");
    if (first)
        file_open(f);
    if (second)
        file_write(f, "x"); // expect: wrong-state
    if (first)
        file_close(f);
    file_free(f);
}

void flag_changes_in_between(char *p, int flag) {
    if (flag)
        free(p);
    flag = !flag;
    if (flag)
        free(p);
}

void flag_is_overwritten(char *p, int flag, int other) {
    if (flag)
        free(p);
    flag = other;
    if (!flag)
        free(p); // expect: double-kill
}

void same_bit(unsigned flags) {
    char *p = NULL;
    if (flags & TRACE)
        p = malloc(8);
    if ((flags & TRACE) != 0)
        free(p);
}

void other_bit(unsigned flags) {
    char *p = NULL;
    if (flags & TRACE)
        p = malloc(8); // expect: leak
    if (flags & VERBOSE)
        free(p);
}

void wider_range(int size) {
    char *p = NULL;
    if (size > 100)
        p = malloc(size);
    if (size >= 50)
        free(p);
}

void off_by_one_range(int size) {
    char *p = NULL;
    if (size >= 100)
        p = malloc(size); // expect: leak
    if (size > 100)
        free(p);
}

void same_member(const struct options *o) {
    file *f = file_new("a");
    if (o->trace)
        file_open(f);
    if (o->trace)
        file_close(f);
    file_free(f);
}

void same_conjunction(int a, int b) {
    char *p = NULL;
    if (a && b)
        p = malloc(8);
    if (b && a)
        free(p);
}

void same_disjunction(int a, int b) {
    char *p = NULL;
    if (a || b)
        p = malloc(8);
    if (!a && !b)
        return;
    free(p);
}

void copy_of_the_flag(char *p, int flag) {
    int saved = flag;
    if (flag)
        free(p);
    if (!saved)
        free(p);
}

void pointer_comparison(char *a, char *b) {
    free(a);
    if (a != b)
        free(b);
}

void known_equal(char *a, char *b) {
    if (a != b)
        return;
    free(a);
    free(b); // expect: double-kill
}

#define EACH(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13) X(14) X(15) \
    X(16) X(17) X(18) X(19) X(20) X(21) X(22) X(23)
#define TAKE(n) char *p##n = NULL; if (wanted & 1u << n) p##n = malloc(8);
#define GIVE(n) if (wanted & 1u << n) free(p##n);

void many_optional_buffers(unsigned wanted) {
    EACH(TAKE)
    EACH(GIVE)
}

void many_optional_buffers_and_a_mistake(unsigned wanted) {
    EACH(TAKE)
    EACH(GIVE)
    free(p11); // expect: double-kill
}
