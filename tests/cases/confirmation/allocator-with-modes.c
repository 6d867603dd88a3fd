// An allocator's mode stays the same between an allocation and its release.
#include <stdlib.h>

void *pool;
void work(void);

void *take(size_t size) {
    if (!pool)
        return malloc(size);
    char *block = malloc(size + 16);
    return block ? block + 16 : NULL;
}

void give(void *block) {
    if (!block)
        return;
    if (!pool) {
        free(block);
        return;
    }
    free((char *)block - 16);
}

void one_block(void) {
    void *block = take(8);
    work();
    give(block); // possible: invalid-kill
}

static void give_with_header(char *block) {
    free(block - 16);
}

void only_one_way(void) {
    char *block = malloc(32);
    if (block)
        give_with_header(block); // expect: invalid-kill
}
