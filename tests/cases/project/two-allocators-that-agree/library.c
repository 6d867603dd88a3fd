#include <stdio.h>
#include <stdlib.h>

void *xmalloc(size_t size)
{
    void *block = malloc(size);
    if (!block) {
        fputs("out of memory\n", stderr);
        exit(1);
    }
    return block;
}
