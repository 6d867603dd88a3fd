/* Only a positive result counts as success. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>

void frees_on_success(int id)
{
    char *name;
    if (asprintf(&name, "item %d", id) > 0) {
        puts(name);
        free(name);
    }
}

void frees_only_a_long_one(int id)
{
    char *name;
    if (asprintf(&name, "item %d", id) > 6) // expect: leak
        free(name);
}
