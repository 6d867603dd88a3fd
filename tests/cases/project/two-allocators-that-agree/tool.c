/* A program of its own, whose xmalloc differs only in how it complains. */
#include <stdlib.h>

void *xmalloc(size_t size)
{
    void *block = malloc(size);
    if (!block)
        abort();
    return block;
}

int main(void) { return 0; }
