/* The C library and POSIX, used as their manuals say. */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <iconv.h>
#include <libgen.h>
#include <limits.h>
#include <netdb.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

int first_address_that_connects(const char *host)
{
    struct addrinfo *all, *at;
    int fd = -1;
    if (getaddrinfo(host, "80", NULL, &all))
        return -1;
    for (at = all; at; at = at->ai_next) {
        fd = socket(at->ai_family, at->ai_socktype, at->ai_protocol);
        if (fd == -1)
            continue;
        if (connect(fd, at->ai_addr, at->ai_addrlen) == 0)
            break;
        close(fd);
    }
    freeaddrinfo(all);
    return at ? fd : -1;
}

void serves_until_an_error(const struct sockaddr *address, socklen_t size)
{
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    if (listener < 0)
        return;
    if (bind(listener, address, size) == 0 && listen(listener, 8) == 0)
        for (int client; (client = accept(listener, NULL, NULL)) >= 0; close(client))
            send(client, "x", 1, 0);
    close(listener);
}

int open_is_retried(const char *path)
{
    int fd;
    do
        fd = open(path, O_RDONLY);
    while (fd < 0 && errno == EINTR);
    return fd;
}

int second_path_is_the_fallback(const char *a, const char *b)
{
    int fd = TEMP_FAILURE_RETRY(open(a, O_RDONLY));
    if (fd < 0 && (fd = open(b, O_RDONLY)) < 0)
        return -1;
    return close(fd);
}

void duplicate_outlives_the_original(int fd)
{
    int copy = fcntl(fd, F_DUPFD_CLOEXEC, 3);
    close(fd);
    if (copy < 0)
        return;
    write(copy, "x", 1);
    close(copy);
}

void flags_are_not_a_descriptor(int fd) { fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) | O_NONBLOCK); }

char mapping_outlives_the_descriptor(int fd, size_t size)
{
    char *map = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fd, 0);
    close(fd);
    if (map == MAP_FAILED)
        return 0;
    char first = map[0];
    munmap(map, size);
    return first;
}

void stream_is_synced_through_its_descriptor(const char *path)
{
    FILE *out = fopen(path, "w");
    if (!out)
        return;
    fflush(out);
    fsync(fileno(out));
    fclose(out);
}

void standard_stream_is_reopened(const char *path)
{
    if (freopen(path, "w", stdout))
        puts("x");
}

void caller_or_library_supplies_the_buffer(const char *path)
{
    char room[PATH_MAX];
    if (realpath(path, room) && getcwd(room, sizeof room))
        puts(room);
    free(realpath(path, NULL));
    free(getcwd(NULL, 0));
}

void pieces_of_a_copy(const char *path)
{
    char *copy = strdup(path), *rest = copy;
    if (!copy)
        return;
    puts(dirname(copy));
    for (char *word; (word = strsep(&rest, "/"));)
        puts(word);
    free(copy);
}

char *memory_stream(void)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return NULL;
    fputs("x", out);
    fclose(out);
    return text;
}

void each_line_is_taken_from_getline(FILE *in, char **lines, int room)
{
    char *line = NULL;
    size_t size = 0;
    for (int i = 0; i < room && getline(&line, &size, in) > 0; i++) {
        lines[i] = line;
        line = NULL;
        size = 0;
    }
    free(line);
}

void directory_listing(const char *path)
{
    struct dirent **entries;
    int count = scandir(path, &entries, NULL, alphasort);
    if (count < 0)
        return;
    while (count--)
        free(entries[count]);
    free(entries);
}

int objects_that_exist_only_on_success(const char *pattern)
{
    regex_t compiled;
    glob_t found;
    void *aligned;
    if (regcomp(&compiled, pattern, 0) != 0)
        return -1;
    regfree(&compiled);
    if (glob(pattern, 0, NULL, &found) == 0)
        globfree(&found);
    if (posix_memalign(&aligned, 64, 64) != 0)
        return -1;
    free(aligned);
    iconv_t converter = iconv_open("UTF-8", pattern);
    if (converter == (iconv_t)-1)
        return -1;
    iconv_close(converter);
    void *library = dlopen(pattern, RTLD_NOW);
    return library ? dlclose(library) : -1;
}
