/* A pointer is the address of at most one global. */
#include <stdlib.h>

struct mode { int id; } reading, writing;

char *one_of_two(const struct mode *mode)
{
    char *buffer = NULL;
    if (mode == &reading)
        buffer = malloc(16);
    if (mode == &writing)
        buffer = malloc(32);
    return buffer;
}

char *two_pointers(const struct mode *first, const struct mode *second)
{
    char *buffer = NULL;
    if (first == &reading)
        buffer = malloc(16); // expect: leak
    if (second == &writing)
        buffer = malloc(32);
    return buffer;
}
