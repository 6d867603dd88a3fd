// options: --strict
// An unknown function is a doubt even where it takes the resource as const.
#include <stdlib.h>
#include <string.h>

void show(const char *text);

void shown_then_freed(void) {
    char *text = strdup("title");
    show(text); // expect: unproven
    free(text);
}
