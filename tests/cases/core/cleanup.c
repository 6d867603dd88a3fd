// The cleanup attribute runs at every way out of a scope, last variable first.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void free_at(void *slot) { free(*(void **)slot); }
static void close_at(FILE **slot) { if (*slot) fclose(*slot); }
static void unlock_at(pthread_mutex_t **slot) { pthread_mutex_unlock(*slot); }
static void wipe_at(char **slot) { if (*slot) **slot = 0; }
#define AUTO_FREE __attribute__((cleanup(free_at)))

int every_way_out_of_a_loop(const int *kinds, int count) {
    for (int i = 0; i < count; i++) {
        AUTO_FREE char *p = malloc(8);
        if (kinds[i] == 0)
            continue;
        if (kinds[i] == 1)
            break;
        if (kinds[i] == 2)
            goto out;
        if (kinds[i] == 3)
            return 1;
    }
out:
    return 0;
}

int alias_outlives_the_scope(void) {
    char *kept;
    {
        AUTO_FREE char *p = calloc(1, 8);
        if (!p)
            return -1;
        kept = p;
    }
    return kept[0]; // expect: use-after-kill
}

int result_is_computed_before_the_cleanup(const char *path) {
    __attribute__((cleanup(close_at))) FILE *in = fopen(path, "r");
    return in ? fgetc(in) : EOF;
}

void last_declared_goes_first(void) {
    AUTO_FREE char *owner = malloc(8);
    __attribute__((cleanup(wipe_at))) char *secret = owner;
}

void cleanup_that_does_not_release(void) {
    __attribute__((cleanup(wipe_at))) char *secret = malloc(8); // expect: leak
}

void freed_early_and_cleared(void) {
    AUTO_FREE char *p = malloc(8);
    free(p);
    p = NULL;
}

void freed_again_after_the_scope(char *given) {
    {
        AUTO_FREE char *p = given;
    }
    free(given); // expect: double-kill
}

int lock_guard(pthread_mutex_t *lock, int *value) {
    pthread_mutex_lock(lock);
    __attribute__((cleanup(unlock_at))) pthread_mutex_t *guard = lock;
    if (*value < 0)
        return -1;
    return ++*value;
}
