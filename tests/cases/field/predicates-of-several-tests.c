/* The result of '&&' and '||' tells the caller about the arguments. */
#include <stdlib.h>

static int is_unusable(const char *block, int size) { return !block || size < 0; }
static int is_absent(const char *block) { return !block || block == (char *)-1; }

int only_absent_when_null(void)
{
    char *block = malloc(8);
    if (is_absent(block))
        return -1;
    free(block);
    return 0;
}

int also_unusable_for_its_size(int size)
{
    char *block = malloc(8); // expect: leak
    if (is_unusable(block, size))
        return -1;
    free(block);
    return 0;
}
