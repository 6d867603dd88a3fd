/* The reader allocates only if it is given no buffer, and these callers give it none. */
#include <stdlib.h>
#include <unistd.h>

static int read_section(int fd, size_t size, char **into)
{
    if (size == 0)
        return 1;
    char *bytes = *into;
    if (!bytes && !(bytes = malloc(size)))
        return 0;
    if (read(fd, bytes, size) < 0) {
        if (bytes != *into)
            free(bytes);
        return 0;
    }
    *into = bytes;
    return 1;
}

static int load_section(int fd, size_t size, char **into)
{
    *into = NULL;
    return read_section(fd, size, into);
}

int version(int fd, const size_t *size)
{
    char *bytes;
    if (!load_section(fd, *size, &bytes)) // expect: leak
        return -1;
    if (bytes[0] != 'V')
        return -1;
    int found = bytes[1];
    free(bytes);
    return found;
}

int checked_version(int fd, const size_t *size)
{
    char *bytes;
    if (!load_section(fd, *size, &bytes))
        return -1;
    int found = bytes[0] == 'V' ? bytes[1] : -1;
    free(bytes);
    return found;
}
