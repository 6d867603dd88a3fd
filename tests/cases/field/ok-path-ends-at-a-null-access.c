/* A store through NULL ends the program, so nothing that follows it can leak. */
#include <stdlib.h>

struct details { char *text; void *owner; };
struct section { struct details *details; };

static void *allocate(size_t size) { return size > 999 ? NULL : malloc(size); }

static int details_fill(struct details *d)
{
    d->text = malloc(8);
    return d->text != NULL;
}

int allocation_is_not_tested(struct section *s)
{
    struct details *d = allocate(sizeof *d);
    d->owner = s;
    if (!details_fill(d)) {
        free(d);
        return 0;
    }
    s->details = d;
    return 1;
}
