/* Blocks have a header only while statistics are on, and the releaser goes by the same switch. */
#include <stdlib.h>

struct header { size_t size, unused; };
int counting;
size_t in_use;
void work(void);

static void *get(size_t size)
{
    if (!counting)
        return malloc(size);
    struct header *header = malloc(sizeof *header + size);
    if (!header)
        return NULL;
    header->size = size;
    return header + 1;
}

static void put(void *block)
{
    if (!counting) {
        free(block);
    } else if (block) {
        struct header *header = (struct header *)block - 1;
        in_use -= header->size;
        free(header);
    }
}

void paired(void)
{
    char *block = get(8);
    work();
    put(block);
}

void released_by_the_library(void)
{
    char *block = get(8);
    work();
    free(block); // expect: invalid-kill
}

void released_from_the_middle(void)
{
    char *block = malloc(8);
    if (block)
        put(block + 4); // expect: invalid-kill
}
