/* A length that is used untested is taken to be no error code. One that is tested may be. */
#include <stdio.h>
#include <stdlib.h>

static int describe(char **text, int number)
{
    int length = snprintf(NULL, 0, "%d", number);
    *text = malloc(length + 1);
    if (!*text)
        return -1;
    snprintf(*text, length + 1, "%d", number);
    return length;
}

int failure_leaves_nothing(int number)
{
    char *text;
    if (describe(&text, number) == -1)
        return 1;
    puts(text);
    free(text);
    return 0;
}

int tested_length(int number)
{
    char *text = malloc(32); // expect: leak
    int length = snprintf(text, 32, "%d", number);
    if (length < 0)
        return -1;
    free(text);
    return length + 1;
}
