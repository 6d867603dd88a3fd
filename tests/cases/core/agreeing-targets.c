// Calls through pointers with several targets, whose shared contract belongs to no one function.
#include <stdlib.h>

struct allocator {
    void *(*take)(void);
    void (*give)(void *);
};

static void *take_small(void) { return malloc(16); }
static void *take_large(void) { return malloc(4096); }
static void give_small(void *block) { free(block); }
static void give_large(void *block) { free(block); }

struct allocator small = {take_small, give_small}, large = {take_large, give_large};

int never_given_back(struct allocator *a) {
    void *block = a->take(); // expect: leak
    return block != NULL;
}

void used_after_it_was_given_back(struct allocator *a) {
    char *block = a->take();
    a->give(block);
    *block = 1; // expect: use-after-kill
}
