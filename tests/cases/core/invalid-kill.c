// Kills of stack, static, interior and owned memory, and by the wrong function.
#include <capstate.h>
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct record { int id; char name[16]; };
static char shared[16];
static void release(void *p) { free(p); }

void address_of_a_parameter(int n) {
    release(&n); // expect: invalid-kill
}

void global_array(void) {
    char *p = shared;
    free(p); // expect: invalid-kill
}

void static_local(void) {
    static struct record one;
    release(&one); // expect: invalid-kill
}

void literal(void) {
    char *p = "text";
    free(p); // expect: invalid-kill
}

void interior(void) {
    char *p = malloc(8);
    if (p)
        free(p + 1); // expect: invalid-kill
}

void member_array(void) {
    struct record *r = malloc(sizeof *r);
    if (r)
        release(r->name); // expect: invalid-kill
}

void there_and_back(void) {
    char *p = malloc(8);
    if (!p)
        return;
    p += 4;
    free(p - 4);
}

void realloc_of_a_local(void) {
    char small[8];
    char *p = small;
    free(realloc(p, 16)); // expect: invalid-kill
}

void stream_given_to_free(const char *path) {
    release(fopen(path, "r")); // expect: invalid-kill
}

void directory_given_to_free(const char *path) {
    DIR *d = opendir(path);
    free(d); // expect: invalid-kill
}

void file_given_to_pclose(const char *path) {
    FILE *in = fopen(path, "r");
    if (in)
        pclose(in); // expect: invalid-kill
}

void *pool_get(void) FRESH(return) KILLED_BY(return, pool_put, pool_discard);
void pool_put(void *p) KILL(p);
void pool_discard(void *p) KILL(p);
void consume(void *p) KILL(p);
static void give_back(void *p) { pool_put(p); }

void either_releaser(void) {
    pool_put(pool_get());
    pool_discard(pool_get());
    give_back(pool_get());
}

void killer_that_no_one_names(void) {
    consume(pool_get());
    consume(malloc(8));
}

void heap_block_into_the_pool(void) {
    give_back(malloc(8)); // expect: invalid-kill
}

void pool_block_into_the_heap(void) {
    release(pool_get()); // expect: invalid-kill
}
