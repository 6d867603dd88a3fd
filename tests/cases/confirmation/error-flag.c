// A helper that sets an error flag gives no block with it.
#include <stdlib.h>

static char *expand(const char *text, int *failed) {
    char *copy = malloc(8);
    int bad = !copy;
    for (; !bad && *text; text++)
        bad = *text == '$';
    if (bad) {
        free(copy);
        copy = NULL;
    }
    if (failed)
        *failed = bad;
    return copy;
}

int trusts_the_flag(const char *text) {
    int failed;
    char *copy = expand(text, &failed);
    if (failed)
        return -1;
    free(copy);
    return 0;
}

int misreads_the_flag(const char *text) {
    int failed;
    char *copy = expand(text, &failed); // expect: leak
    if (!failed)
        return 0;
    free(copy);
    return -1;
}
