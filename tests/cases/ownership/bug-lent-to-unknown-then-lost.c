// The function frees the block after the unknown call, so that call only borrows it. One exit skips the free.
// options: --possible
#include <stdio.h>
#include <stdlib.h>

int describe(char *out, size_t room, int what);

int print_description(int what) {
    char *text = malloc(128); // possible: leak
    if (!text)
        return -1;
    if (describe(text, 128, what) == -1)
        return -1;
    puts(text);
    free(text);
    return 0;
}

int print_description_right(int what) {
    char *text = malloc(128);
    if (!text)
        return -1;
    int result = describe(text, 128, what);
    if (result != -1)
        puts(text);
    free(text);
    return result == -1 ? -1 : 0;
}
