// Nothing says that the result is new, except that this function frees it on its other paths.
// options: --possible
#include <stdio.h>
#include <stdlib.h>

char *render_title(int page);

int show_title(int page) {
    char *title = render_title(page); // possible: leak
    if (!title)
        return -1;
    if (*title == '\0')
        return 0;
    puts(title);
    free(title);
    return 1;
}

int show_title_right(int page) {
    char *title = render_title(page);
    if (!title)
        return -1;
    int shown = *title != '\0';
    if (shown)
        puts(title);
    free(title);
    return shown;
}
