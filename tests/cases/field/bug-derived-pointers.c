/* Library functions that return or keep a pointer into their argument. */
#define _GNU_SOURCE
#include <dirent.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

int end_of_the_number(char *text)
{
    char *end;
    long number = strtol(text, &end, 10);
    free(text);
    return *end ? -1 : number; // expect: use-after-kill
}

char *directory_of_a_freed_copy(const char *path)
{
    char *copy = strdup(path);
    if (!copy)
        return NULL;
    char *directory = dirname(copy);
    free(copy);
    return directory; // expect: use-after-kill
}

void match_in_a_freed_text(char *text)
{
    const char *value = strstr(text, "key=");
    free(text);
    if (value)
        printf("%s\n", value + 4); // expect: use-after-kill
}

int by_value(const void *a, const void *b);

int found_in_a_freed_table(int *table, size_t count, int key)
{
    int *found = bsearch(&key, table, count, sizeof key, by_value);
    free(table);
    return found ? *found : -1; // expect: use-after-kill
}

void first_line_is_kept_across_getline(FILE *in)
{
    char *line = NULL;
    size_t size = 0;
    if (getline(&line, &size, in) > 0) {
        const char *first = line;
        if (getline(&line, &size, in) > 0)
            puts(first); // expect: use-after-kill
    }
    free(line);
}

int descriptor_of_a_closed_directory(DIR *d, const char *name)
{
    struct stat st;
    int fd = dirfd(d);
    closedir(d);
    return fstatat(fd, name, &st, 0); // expect: use-after-kill
}

void adopted_descriptor_is_closed_too(int fd)
{
    DIR *d = fdopendir(fd);
    if (d)
        closedir(d);
    close(fd); // expect: double-kill
}

struct tm *time_in_a_local(time_t when)
{
    struct tm parts;
    return localtime_r(&when, &parts); // expect: escape
}

char *directory_in_a_local(void)
{
    char room[256];
    return getcwd(room, sizeof room); // expect: escape
}

void stream_keeps_a_local(FILE *out)
{
    char room[BUFSIZ];
    setvbuf(out, room, _IOFBF, sizeof room); // expect: escape
}

void library_static_is_freed(int code)
{
    char *message = strerror(code);
    puts(message);
    free(message); // expect: invalid-kill
}
