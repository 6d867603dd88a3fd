// &&, ||, ?:, the comma, statement expressions and __builtin_expect.
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define likely(x) __builtin_expect(!!(x), 1)
#define unlikely(x) __builtin_expect(!!(x), 0)
#define TAKE(p) ({ __typeof__(p) taken_ = (p); (p) = NULL; taken_; })
#define TRY(x) ({ int status_ = (x); if (status_ < 0) return status_; status_; })

int step(int n);

int second_allocation_fails(void) {
    char *a, *b;
    if (!(a = malloc(8)) || // expect: leak
        !(b = malloc(8)))
        return -1;
    free(a);
    free(b);
    return 0;
}

int both_or_neither(void) {
    char *a = NULL, *b = NULL;
    bool ok = (a = malloc(8)) && (b = malloc(8));
    free(a);
    free(b);
    return ok;
}

void right_side_runs_only_if_needed(char *p, int done) {
    (void)(done && (free(p), 1));
    (void)(done || (free(p), 1));
}

void right_side_runs_twice(char *p, int done) {
    (void)(done && (free(p), 1));
    (void)(!done || (free(p), 1)); // expect: double-kill
}

int stored_conjunction(const char *path, int wanted) {
    FILE *in = NULL;
    int opened = wanted && (in = fopen(path, "r")) != NULL;
    if (opened)
        fclose(in);
    return opened;
}

void one_arm_each(char *a, char *b, int pick) {
    pick ? free(a) : free(b);
    free(pick ? b : a);
}

void same_arm_twice(char *a, char *b, int pick) {
    pick ? free(a) : free(b);
    free(pick ? a : b); // expect: double-kill
}

char *omitted_middle_operand(const char *text) {
    return strdup(text) ?: calloc(1, 1);
}

void omitted_middle_operand_is_an_alias(char *p, char *fallback) {
    char *chosen = p ?: fallback;
    free(p);
    chosen[0] = 0; // expect: use-after-kill
}

int comma_orders_the_use(char *p) {
    int c;
    return c = p[0], free(p), c;
}

int comma_frees_first(char *p) {
    return free(p), p[0]; // expect: use-after-kill
}

void chained_assignment(void) {
    char *a, *b;
    a = b = malloc(8);
    free(a);
    free(b); // expect: double-kill
}

void moved_by_a_statement_expression(void) {
    char *a = malloc(8);
    char *b = TAKE(a);
    free(a);
    free(b);
}

int return_inside_a_statement_expression(int n) {
    char *p = malloc(8); // expect: leak
    n = TRY(step(n));
    free(p);
    return n;
}

int hints_keep_the_condition(const char *path) {
    FILE *in = fopen(path, "r");
    if (unlikely(in == NULL))
        return -1;
    if (likely(in))
        fclose(in);
    return 0;
}

int unlikely_path_is_still_a_path(char *p, int bad) {
    if (unlikely(bad))
        free(p);
    return p[0]; // expect: use-after-kill
}

void compound_assignment_is_a_use(int *p) {
    free(p);
    *p += 2; // expect: use-after-kill
}

int index_and_pointer_swapped(int *p) {
    free(p);
    return 1[p]; // expect: use-after-kill
}

long arithmetic_is_a_mention(char *p, char *end) {
    free(p);
    return p != NULL && end == p + 4;
}
