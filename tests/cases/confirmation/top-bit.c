// A flag in the top bit has the smallest int for its mask.
#include <stdio.h>
#include <stdlib.h>

void tests_the_top_bit(unsigned flags, int count) {
    char *block = flags & 0x80000000 ? malloc(8) : NULL;
    for (int i = 0; i < count; i++)
        putchar('.');
    if (flags & 0x80000000)
        free(block);
}
