// With _FORTIFY_SOURCE and large files, the calls go to other names.
#define __OPTIMIZE__ 1
#define _FORTIFY_SOURCE 2
#define _FILE_OFFSET_BITS 64
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int the_buffer_is_still_owed(FILE *in, const char *name) {
    char *line = malloc(80); // expect: leak
    if (!line)
        return -1;
    memset(line, 0, 80);
    strcpy(line, name);
    snprintf(line, 80, "%s", name);
    fgets(line, 80, in);
    return printf("%s", line);
}

void the_stream_is_still_used(FILE *out) {
    fclose(out);
    fprintf(out, "late %d\n", 1); // expect: use-after-kill
}

int asprintf_is_still_fresh(int value) {
    char *text;
    return asprintf(&text, "%d", value); // expect: leak
}

long the_descriptor_is_still_owed(const char *path, char *buffer) {
    int fd = open(path, O_RDONLY); // expect: leak
    return fd < 0 ? -1 : pread(fd, buffer, 1, 0);
}
