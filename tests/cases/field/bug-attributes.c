/* Mistakes that only an attribute reveals. */
#include <stdlib.h>

void *pool_get(size_t size) __attribute__((ownership_returns(pool)));
void pool_put(void *block) __attribute__((ownership_takes(pool, 1)));
void *heap_get(size_t size) __attribute__((ownership_returns(malloc, 1)));
void heap_put(int reason, void *block) __attribute__((ownership_takes(malloc, 2)));
void *xmalloc(size_t size) __attribute__((malloc));
void fill(__attribute__((noescape)) char *room);

void returned_block_is_owed(void)
{
    char *p = pool_get(8); // expect: leak
    if (p)
        p[0] = 0;
}

char taken_block_is_gone(char *p)
{
    heap_put(0, p);
    return p[0]; // expect: use-after-kill
}

void taken_twice(void)
{
    char *p = pool_get(8);
    pool_put(p);
    pool_put(p); // expect: double-kill
}

void wrong_family(void)
{
    free(pool_get(8)); // expect: invalid-kill
}

void malloc_family_is_free(void)
{
    char *p = heap_get(8);
    free(p);
    heap_put(0, p); // expect: double-kill
}

int malloc_attribute_is_owed(int early)
{
    char *p = xmalloc(8); // expect: leak
    if (early)
        return -1;
    free(p);
    return 0;
}

void noescape_does_not_take_it(void)
{
    char *p = malloc(8); // expect: leak
    if (p)
        fill(p);
}
