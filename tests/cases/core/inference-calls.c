// Order of effects, aliased arguments, later definitions and recursion.
#include "file.h"
#include <stdlib.h>
#include <string.h>

static void defined_later(char *p);
static void level_one(char *p) { defined_later(p); }
static void level_two(char *p) { level_one(p); }

void three_levels_down(char *p) {
    level_two(p);
    p[0] = 0; // expect: use-after-kill
}

static void defined_later(char *p) { free(p); }
static int ignores(char *p) { return p != NULL; }
static int reads(char *p) { return p[0]; }
static int reads_if(char *p, int wanted) { return wanted ? p[0] : 0; }
static void frees_both(char *a, char *b) { free(a); free(b); }
static void clears_its_own_copy(char *p) { free(p); p = NULL; }

int helper_only_mentions(char *p) {
    free(p);
    return ignores(p) + reads_if(p, 0);
}

int helper_reads(char *p) {
    free(p);
    return reads(p); // expect: use-after-kill
}

int reading_helper_does_not_take_it(void) {
    char *p = calloc(1, 8); // expect: leak
    return p ? reads(p) : 0;
}

void same_block_for_both_parameters(char *p) {
    frees_both(p, p); // expect: double-kill
}

void callee_cannot_clear_the_callers_variable(char *p) {
    clears_its_own_copy(p);
    free(p); // expect: double-kill
}

static void wrong_by_itself(char *p) {
    free(p);
    free(p); // expect: double-kill
}

void caller_is_not_blamed(void) { wrong_by_itself(malloc(8)); }

static void leaks_by_itself(void) {
    char *p = malloc(8); // expect: leak
    (void)p;
}

void caller_is_not_blamed_for_the_leak(void) { leaks_by_itself(); }

static void swap(char **a, char **b) { char *t = *a; *a = *b; *b = t; }

void swapped_by_a_helper(char *a, char *b) {
    free(a);
    swap(&a, &b);
    a[0] = 0;
    b[0] = 0; // expect: use-after-kill
}

static void reopen(file *f) { file_close(f); file_open(f); }

void helper_needs_what_its_first_call_needs(void) {
    file *f = file_new("a");
    file_open(f);
    reopen(f);
    file_close(f);
    reopen(f); // expect: wrong-state
    file_close(f);
    file_free(f);
}

static void write_then_close(file *f, int lines) {
    if (lines == 0) {
        file_close(f);
        return;
    }
    file_write(f, "x");
    write_then_close(f, lines - 1);
}

void recursion_closes_it(int lines) {
    file *f = file_new("a");
    file_open(f);
    write_then_close(f, lines);
    file_write(f, "x"); // expect: wrong-state
    file_free(f);
}

struct tree { struct tree *left, *right; };

static struct tree *grow(int depth) {
    struct tree *t = depth ? malloc(sizeof *t) : NULL;
    if (t) {
        t->left = grow(depth - 1);
        t->right = grow(depth - 1);
    }
    return t;
}

static void fell(struct tree *t) {
    if (t) {
        fell(t->left);
        fell(t->right);
        free(t);
    }
}

static int count(const struct tree *t) { return t ? 1 + count(t->left) + count(t->right) : 0; }

int recursive_constructor_and_destructor(int depth) {
    struct tree *t = grow(depth);
    int n = count(t);
    fell(t);
    return n;
}

int recursive_constructor_is_owed(int depth) {
    struct tree *t = grow(depth); // expect: leak
    return count(t);
}

void child_dies_with_the_root(struct tree *t) {
    struct tree *left = t->left;
    fell(t);
    if (left)
        left->right = NULL; // expect: use-after-kill
}
