// A path that only an overflow takes is no more than possible.
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char *grow(char *text, int length, int limit) {
    if ((int)strlen(text) > limit - length)
        return NULL;
    char *longer = realloc(text, strlen(text) + length + 1);
    return longer ? longer : text;
}

void past_the_largest_number(int length) {
    char *text = strdup("name"); // possible: leak
    if (text)
        free(grow(text, length, INT_MAX));
}

void past_an_ordinary_limit(int length) {
    char *text = strdup("name"); // expect: leak
    if (text)
        free(grow(text, length, 200));
}

static int split(long size, int **parts) {
    int count = size / 64;
    *parts = malloc(count * sizeof **parts);
    return *parts ? count : -1;
}

int count_below_zero(long size) {
    int *parts;
    int count = split(size, &parts); // possible: leak
    if (count < 0)
        return count;
    free(parts);
    return 0;
}

int count_of_zero(long size) {
    int *parts;
    int count = split(size, &parts); // expect: leak
    if (count <= 0)
        return count;
    free(parts);
    return 0;
}

static int fetch(int fd, char **bytes) {
    *bytes = malloc(64);
    return *bytes ? read(fd, *bytes, 64) : -1;
}

int failed_read(int fd) {
    char *bytes;
    if (fetch(fd, &bytes) < 0) // expect: leak
        return -1;
    free(bytes);
    return 0;
}
