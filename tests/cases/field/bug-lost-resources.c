/* Shapes of published leak reports. */
#define _GNU_SOURCE
#include <dirent.h>
#include <fcntl.h>
#include <ifaddrs.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

int second_pipe_fails(int *to_child, int *from_child)
{
    int in[2], out[2];
    if (pipe(in) != 0) // expect: leak
        return -1;
    if (pipe(out) != 0)
        return -1;
    close(in[0]);
    close(out[1]);
    *to_child = in[1];
    *from_child = out[0];
    return 0;
}

void full_server_drops_the_client(int listener, int *clients, int room)
{
    for (int count = 0;;) {
        int client = accept(listener, NULL, NULL); // expect: leak
        if (client < 0)
            return;
        if (count == room)
            continue;
        clients[count++] = client;
    }
}

int poller_is_lost_when_registering_fails(int fd)
{
    struct epoll_event event = { .events = EPOLLIN };
    int poller = epoll_create1(0); // expect: leak
    if (poller < 0 || epoll_ctl(poller, EPOLL_CTL_ADD, fd, &event) < 0)
        return -1;
    return poller;
}

int walk_keeps_each_parent_open(const char *const *parts)
{
    int at = AT_FDCWD;
    for (; *parts; parts++)
        if ((at = openat(at, *parts, O_RDONLY)) < 0) // expect: leak
            return -1;
    return at;
}

int reopened_for_writing(const char *path)
{
    FILE *f = fopen(path, "r"); // expect: leak
    if (f && fgetc(f) == '#')
        f = fopen(path, "w");
    return f ? fclose(f) : -1;
}

int close_is_short_circuited(const char *path, const char *text)
{
    FILE *out = fopen(path, "w"); // expect: leak
    if (!out || fputs(text, out) < 0 || fclose(out) != 0)
        return -1;
    return 0;
}

int interface_is_found_early(const char *name)
{
    struct ifaddrs *all;
    if (getifaddrs(&all) != 0) // expect: leak
        return -1;
    for (struct ifaddrs *at = all; at; at = at->ifa_next)
        if (strcmp(at->ifa_name, name) == 0)
            return 1;
    freeifaddrs(all);
    return 0;
}

int listing_is_only_counted(const char *path)
{
    struct dirent **entries;
    return scandir(path, &entries, NULL, NULL); // expect: leak
}

char *text_is_formatted_onto_itself(const char *const *words)
{
    char *text = NULL;
    for (; *words; words++)
        if (asprintf(&text, "%s %s", text ? text : "", *words) < 0) // expect: leak
            abort();
    return text;
}

void skipped_entry_keeps_its_path(DIR *d)
{
    for (struct dirent *e; (e = readdir(d));) {
        char *path;
        if (asprintf(&path, "./%s", e->d_name) < 0) // expect: leak
            return;
        if (access(path, R_OK) != 0)
            continue;
        puts(path);
        free(path);
    }
}

int copy_of_the_arguments_is_not_ended(const char *pattern, va_list args)
{
    va_list again;
    va_copy(again, args); // expect: leak
    return vsnprintf(NULL, 0, pattern, again);
}

static int header_read(FILE *in, char **name)
{
    *name = calloc(1, 32);
    if (!*name)
        return -1;
    return fread(*name, 1, 31, in) == 31 ? 0 : -1;
}

int failure_still_fills_the_out_parameter(FILE *in)
{
    char *name;
    if (header_read(in, &name) != 0) // expect: leak
        return -1;
    free(name);
    return 0;
}

struct image { char *comment; };

void repeated_chunk_overwrites_the_member(struct image *im, const char *const *chunks)
{
    for (; *chunks; chunks++)
        if (**chunks == 'c')
            im->comment = strdup(*chunks); // expect: leak
}

struct buffer { char *bytes; size_t size; };

static int buffer_init(struct buffer *b)
{
    b->size = 8;
    return (b->bytes = malloc(8)) ? 0 : -1;
}

int second_initialiser_fails(void)
{
    struct buffer a, b;
    if (buffer_init(&a) != 0) // expect: leak
        return -1;
    if (buffer_init(&b) != 0)
        return -1;
    free(a.bytes);
    free(b.bytes);
    return 0;
}

int inner_variable_shadows_the_one_that_is_freed(const char *text)
{
    char *copy = NULL;
    if (text) {
        char *copy = strdup(text); // expect: leak
        if (copy)
            puts(copy);
    }
    free(copy);
    return 0;
}

struct pair { struct pair *other; };

void cycle_owns_nothing(void)
{
    struct pair *p = malloc(sizeof *p); // expect: leak
    if (p)
        p->other = p;
}

int main(int argc, char **argv)
{
    char *last = NULL;
    for (int i = 1; i < argc; i++)
        last = strdup(argv[i]); // expect: leak
    free(last);
    return 0;
}
