#include <stddef.h>

void *xmalloc(size_t size);

void block_is_owed_whichever_is_linked(void)
{
    char *block = xmalloc(8); // expect: leak
    block[0] = 0;
}
