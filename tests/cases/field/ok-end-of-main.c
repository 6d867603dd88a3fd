/* What main still holds when it returns is released by the end of the process. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    char *line = malloc(256);
    if (!line || argc < 2)
        return 2;
    FILE *in = fopen(argv[1], "r");
    if (!in)
        return 1;
    while (fgets(line, 256, in))
        fputs(line, stdout);
    return 0;
}
