/* Attributes that code already has count as contracts. */
#include <stdlib.h>
#include <string.h>

void *pool_get(size_t size) __attribute__((ownership_returns(pool)));
void pool_put(void *block) __attribute__((ownership_takes(pool, 1)));
void pool_keep(int slot, void *block) __attribute__((ownership_holds(pool, 2)));
void *xmalloc(size_t size) __attribute__((malloc, returns_nonnull));
void fill(__attribute__((noescape)) char *room);
void give_up(void) __attribute__((noreturn));

void taken_back(void)
{
    char *p = pool_get(8);
    if (p)
        fill(p);
    pool_put(p);
}

void held_block_stays_usable(void)
{
    char *p = pool_get(8);
    if (!p)
        return;
    pool_keep(0, p);
    p[0] = 0;
}

void malloc_attribute_pairs_with_free(int bad)
{
    char *p = xmalloc(8);
    if (bad) {
        free(p);
        give_up();
    }
    free(p);
}

char *malloc_attribute_is_handed_on(void) { return strcpy(xmalloc(2), "x"); }
