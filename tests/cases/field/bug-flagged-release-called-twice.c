/* A global flag that makes a helper release its argument once makes it do so again. */
#include <stdlib.h>

int owns_names;

static void drop_name(char *name)
{
    if (owns_names)
        free(name);
}

void dropped_twice(char *name)
{
    drop_name(name);
    drop_name(name); // expect: double-kill
}

void flag_is_cleared_in_between(char *name)
{
    drop_name(name);
    owns_names = 0;
    drop_name(name);
}
