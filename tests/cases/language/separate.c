// SEPARATE: two arguments may never be the same resource.
#include <capstate.h>
#include <stdlib.h>

typedef struct matrix matrix;
matrix *matrix_new(void) FRESH(return);
matrix *matrix_same(matrix *m) SAME(return, m);
matrix *matrix_view(matrix *m) REACHES(return, m);
void matrix_free(matrix *m) KILL(m);
void multiply(matrix *out, const matrix *a, const matrix *b) SEPARATE(out, a) SEPARATE(out, b);
void rotate(matrix *a, matrix *b, matrix *c) SEPARATE(a, b, c);
void copy_bytes(char *to, const char *from) SEPARATE(to, from);

void inputs_may_be_the_same(matrix *out, matrix *a) { multiply(out, a, a); }

void output_is_an_input(matrix *a, matrix *b) {
    multiply(a, b, a); // expect: overlap
}

void first_and_last_of_three(matrix *a, matrix *b, matrix *c) {
    rotate(a, b, c);
    rotate(a, b, a); // expect: overlap
}

void through_a_member(matrix *a, matrix *b) {
    struct { matrix *result; } job = {a};
    multiply(job.result, a, b); // expect: overlap
}

void through_same(matrix *a, matrix *b) {
    multiply(matrix_same(a), a, b); // expect: overlap
}

void view_reaches_its_matrix(matrix *a, matrix *b) {
    multiply(a, matrix_view(b), b);
    multiply(a, matrix_view(a), b); // expect: overlap
}

void alias_is_reassigned(matrix *a) {
    matrix *out = a;
    out = matrix_new();
    multiply(out, a, a);
    matrix_free(out);
}

void tested_to_differ(matrix *a, matrix *b, int pick) {
    matrix *out = pick ? a : b;
    if (out != a)
        multiply(out, a, a);
}

void swapped_each_round(matrix *a, matrix *b, int rounds) {
    while (rounds--) {
        multiply(b, a, a);
        matrix *t = a;
        a = b;
        b = t;
    }
}

void new_output_each_round(int rounds) {
    matrix *power = matrix_new();
    while (rounds--) {
        matrix *next = matrix_new();
        multiply(next, power, power);
        matrix_free(power);
        power = next;
    }
    matrix_free(power);
}

void swap_is_forgotten(matrix *a, matrix *b, int rounds) {
    while (rounds--) {
        multiply(b, a, a); // expect: overlap
        a = b;
    }
}

static void square(matrix *out, const matrix *m) { multiply(out, m, m); }
static void square_again(matrix *out, const matrix *m) { square(out, m); }

void helper_inherits_the_need(matrix *a, matrix *b) {
    square_again(a, b);
    square_again(b, b); // expect: overlap
}

void local_arrays(void) {
    char a[8] = "", b[8] = "";
    char *p = a;
    copy_bytes(b, p);
    copy_bytes(a, p); // expect: overlap
}
