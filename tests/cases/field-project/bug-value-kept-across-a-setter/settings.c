#include <stdlib.h>
#include <string.h>
#include "settings.h"

struct settings { int version; char *home; };

const char *settings_home(const struct settings *s) { return s->home; }

int settings_set_home(struct settings *s, const char *home)
{
    char *copy = strdup(home);
    if (!copy)
        return -1;
    free(s->home);
    s->home = copy;
    return 0;
}
