/* Resources of the C library and POSIX: lost, released twice, or used through what depended on them. */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <glob.h>
#include <iconv.h>
#include <netdb.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

int failed_connects_are_not_closed(const struct addrinfo *at)
{
    for (; at; at = at->ai_next) {
        int fd = socket(at->ai_family, at->ai_socktype, 0); // expect: leak
        if (fd >= 0 && connect(fd, at->ai_addr, at->ai_addrlen) == 0)
            return fd;
    }
    return -1;
}

int closed_socket_is_returned(const struct sockaddr *address, socklen_t size)
{
    int fd = socket(AF_INET, SOCK_STREAM, 0);
    if (fd >= 0 && connect(fd, address, size) < 0)
        close(fd);
    return fd; // expect: use-after-kill
}

void accept_before_listen(const struct sockaddr *address, socklen_t size)
{
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    if (listener < 0)
        return;
    if (bind(listener, address, size) == 0) {
        int client = accept(listener, NULL, NULL); // expect: wrong-state
        if (client >= 0)
            close(client);
    }
    close(listener);
}

int address_outlives_its_list(int fd, const char *host)
{
    struct addrinfo *all;
    if (getaddrinfo(host, "80", NULL, &all))
        return -1;
    struct sockaddr *address = all->ai_addr;
    socklen_t size = all->ai_addrlen;
    freeaddrinfo(all);
    return connect(fd, address, size); // expect: use-after-kill
}

int write_end_is_forgotten(void)
{
    int ends[2];
    if (pipe(ends) < 0) // expect: leak
        return -1;
    return ends[0];
}

void saved_output_is_never_closed(int fd)
{
    int saved = dup(STDOUT_FILENO); // expect: leak
    if (saved < 0)
        return;
    dup2(fd, STDOUT_FILENO);
    dup2(saved, STDOUT_FILENO);
}

FILE *failed_fdopen_keeps_the_descriptor(char *pattern)
{
    int fd = mkstemp(pattern); // expect: leak
    if (fd < 0)
        return NULL;
    return fdopen(fd, "w");
}

int mapping_is_kept_on_a_bad_header(int fd, size_t size)
{
    char *map = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fd, 0); // expect: leak
    if (map == MAP_FAILED)
        return -1;
    if (memcmp(map, "MAGIC", 5) != 0)
        return -1;
    return munmap(map, size);
}

char mapping_is_read_after_munmap(char *map, size_t size)
{
    const char *body = map + 16;
    munmap(map, size);
    return *body; // expect: use-after-kill
}

void entry_outlives_its_directory(const char *path)
{
    DIR *d = opendir(path);
    if (!d)
        return;
    struct dirent *e = readdir(d);
    closedir(d);
    if (e)
        puts(e->d_name); // expect: use-after-kill
}

int match_returns_without_closedir(const char *path, const char *name)
{
    DIR *d = opendir(path); // expect: leak
    if (!d)
        return -1;
    for (struct dirent *e; (e = readdir(d));)
        if (strcmp(e->d_name, name) == 0)
            return 1;
    closedir(d);
    return 0;
}

void line_is_freed_by_both_branches(FILE *in)
{
    char *line = NULL;
    size_t size = 0;
    if (getline(&line, &size, in) > 0)
        free(line);
    free(line); // expect: double-kill
}

int pattern_is_kept_on_a_match(const char *pattern, const char *text)
{
    regex_t compiled;
    if (regcomp(&compiled, pattern, 0) != 0) // expect: leak
        return -1;
    if (regexec(&compiled, text, 0, NULL, 0) == 0)
        return 1;
    regfree(&compiled);
    return 0;
}

int converter_is_kept_on_bad_input(char *in, size_t in_size, char *out, size_t out_size)
{
    iconv_t converter = iconv_open("UTF-8", "LATIN1"); // expect: leak
    if (converter == (iconv_t)-1)
        return -1;
    if (iconv(converter, &in, &in_size, &out, &out_size) == (size_t)-1)
        return -1;
    return iconv_close(converter);
}

int symbol_outlives_its_library(const char *path)
{
    void *library = dlopen(path, RTLD_NOW);
    if (!library)
        return -1;
    int (*version)(void) = (int (*)(void))dlsym(library, "version");
    dlclose(library);
    return version ? version() : -1; // expect: use-after-kill
}

int resolved_path_is_dropped(const char *path)
{
    char *full = realpath(path, NULL); // expect: leak
    return full && access(full, R_OK) == 0;
}

void environment_is_not_the_callers(const char *fallback)
{
    char *home = getenv("HOME");
    if (!home)
        home = strdup(fallback);
    free(home); // expect: invalid-kill
}

int error_is_read_after_fclose(FILE *out)
{
    fclose(out);
    return ferror(out); // expect: use-after-kill
}
