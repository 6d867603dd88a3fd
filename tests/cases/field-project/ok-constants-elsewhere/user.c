#include <stdlib.h>
#include "switches.h"

void constants(void)
{
    char *p = malloc(8);
    if (never)
        free(p);
    if (always)
        free(p);
}

void unwritten_globals(void)
{
    char *p = malloc(8);
    if (unwritten_false)
        free(p);
    if (unwritten_true)
        free(p);
}

void constant_functions(void)
{
    char *p = malloc(8);
    if (returns_false())
        free(p);
    if (returns_true())
        free(p);
}

void fatal_helper(char *p, int bad)
{
    if (bad) {
        free(p);
        die("bad");
    }
    free(p);
}
