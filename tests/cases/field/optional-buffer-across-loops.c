/* The length says whether there is a buffer, with loops and many branches between its two tests. */
#include <stdlib.h>

struct screen { int count, swapped, primary; int *ids, *modes; };
void note(int event);

#define FILL(list)                            \
    for (int i = 0; i < screen->count; i++) { \
        if (screen->swapped)                  \
            note(i);                          \
        if (screen->primary == i)             \
            continue;                         \
        extra[used++] = screen->list[i];      \
    }

int reply(const struct screen *screen, int words)
{
    int *extra = NULL, used = 0;
    int length = words << 2;
    if (length) {
        extra = malloc(length);
        if (!extra)
            return -1;
    }
    FILL(ids) FILL(modes) FILL(ids) FILL(modes) FILL(ids) FILL(modes) FILL(ids) FILL(modes)
    if (length)
        free(extra);
    return 0;
}

int reply_or_give_up(const struct screen *screen, int words)
{
    int *extra = NULL, used = 0;
    int length = words << 2;
    if (length) {
        extra = malloc(length); // expect: leak
        if (!extra)
            return -1;
    }
    FILL(ids) FILL(modes) FILL(ids) FILL(modes) FILL(ids) FILL(modes) FILL(ids) FILL(modes)
    if (used > 100)
        return -1;
    if (length)
        free(extra);
    return 0;
}
