/* The helper frees its argument only for the kinds that its switch does not list. */
#include <stdlib.h>

enum { NONE, BORROWED, SHARED, OWNED };
int shown;

static void show(int kind, char *text)
{
    switch (kind) {
    case NONE:
        break;
    case BORROWED:
    case SHARED:
        shown = text[0];
        break;
    default:
        free(text);
    }
}

void listed_kind(void)
{
    char text[4] = "abc";
    show(SHARED, text);
}

void other_kind(void)
{
    char text[4] = "abc";
    show(OWNED, text); // expect: invalid-kill
}
