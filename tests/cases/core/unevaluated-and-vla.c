// _Generic, other unevaluated operands, variable-length arrays and inline assembly.
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#define RELEASE(x) _Generic((x), FILE *: fclose, default: free)(x)

void generic_picks_the_releaser(const char *path) {
    FILE *in = fopen(path, "r");
    char *p = malloc(8);
    if (in)
        RELEASE(in);
    RELEASE(p);
}

void generic_releases_twice(char *p) {
    RELEASE(p);
    RELEASE(p); // expect: double-kill
}

void other_associations_do_not_run(char *p) {
    _Generic(p, int *: free(p), char *: (void)0);
    __builtin_choose_expr(0, free(p), (void)0);
    free(p);
}

int operands_that_do_not_run(long *p) {
    free(p);
    __typeof__(*p) local = _Generic(*p, long: 1, default: 0);
    return local + __alignof__(*p) + sizeof(malloc(8));
}

int length_is_evaluated(int *length) {
    free(length);
    char text[*length]; // expect: use-after-kill
    text[0] = 0;
    return text[0];
}

void pointer_kept_in_a_vla(int count) {
    char *slots[count];
    slots[0] = malloc(8);
    free(slots[0]);
}

void vla_is_on_the_stack(int count) {
    char text[count];
    char *p = text;
    free(p); // expect: invalid-kill
}

char *vla_is_returned(int count) {
    char text[count];
    char *p = text;
    return p; // expect: escape
}

double pointer_to_a_vla(int rows, int columns) {
    double(*matrix)[columns] = calloc(rows, sizeof *matrix);
    if (!matrix)
        return 0;
    free(matrix);
    return matrix[1][1]; // expect: use-after-kill
}

void asm_replaces_the_pointer(char *p) {
    free(p);
    __asm__("" : "=r"(p));
    p[0] = 0;
}

void check_goes_on_after_asm(char *p, int n) {
    free(p);
    __asm__ volatile("" : "+r"(n));
    p[n] = 0; // expect: use-after-kill
}

void asm_goto_has_two_ways_out(char *p) {
    __asm__ goto("" : : : : taken);
    free(p);
    return;
taken:
    free(p);
    free(p); // expect: double-kill
}

typedef int lanes __attribute__((vector_size(16)));

void check_goes_on_after_rare_types(char *p, lanes v, _Complex double z, __int128 wide) {
    free(p);
    v = __builtin_shufflevector(v, v, 3, 2, 1, 0);
    z *= __real__ z + (wide >> 70);
    p[v[0]] = 0; // expect: use-after-kill
}

void atomic_store_hands_it_over(_Atomic(char *) *shared) {
    atomic_store(shared, malloc(8));
}

void atomic_exchange_hands_it_over(char **shared) {
    free(__atomic_exchange_n(shared, malloc(8), __ATOMIC_SEQ_CST));
}

void atomic_update_is_a_use(atomic_int *counter) {
    free(counter);
    atomic_fetch_add(counter, 1); // expect: use-after-kill
}

int old_style_definition(p, n) char *p; int n;
{
    free(p);
    return p[n]; // expect: use-after-kill
}
