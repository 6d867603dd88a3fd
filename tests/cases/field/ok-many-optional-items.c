/* More optional items than paths can be kept apart go into a local array, which a helper hands on. */
#include <string.h>

int wanted(void);
void keep(char *item);

static void keep_all(char **items, size_t count)
{
    for (size_t i = 0; i < count; i++)
        keep(items[i]);
}

#define OFFER if (wanted()) items[count++] = strdup("a");

void all_are_handed_on(void)
{
    char *items[9];
    size_t count = 0;
    OFFER OFFER OFFER OFFER OFFER OFFER OFFER OFFER OFFER
    keep_all(items, count);
}
