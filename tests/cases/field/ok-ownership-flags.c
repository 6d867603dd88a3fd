/* Flags, sentinels and status codes that record who owns what. */
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int check(const char *text);

int stack_or_heap(size_t size)
{
    char small[64], *room = size <= sizeof small ? small : malloc(size);
    if (!room)
        return -1;
    memset(room, 0, size);
    int status = check(room);
    if (room != small)
        free(room);
    return status;
}

int stack_or_heap_by_size(size_t size)
{
    char small[64] = "", *room = small;
    if (size > sizeof small && !(room = calloc(1, size)))
        return -1;
    int status = check(room);
    if (size > sizeof small)
        free(room);
    return status;
}

void grows_out_of_the_stack(FILE *in)
{
    char small[16], *room = small;
    size_t size = sizeof small, used = 0;
    for (int c; (c = getc(in)) != EOF; room[used++] = c) {
        if (used < size)
            continue;
        char *wider = room == small ? malloc(size * 2) : realloc(room, size * 2);
        if (!wider)
            break;
        if (room == small)
            memcpy(wider, small, used);
        room = wider;
        size *= 2;
    }
    if (room != small)
        free(room);
}

static char *resolve(char *name, bool *owned)
{
    *owned = name[0] == '~';
    return *owned ? strdup(name + 1) : name;
}

void flag_from_a_helper(void)
{
    char name[] = "~x";
    bool owned;
    name[0] = getchar();
    char *path = resolve(name, &owned);
    if (owned)
        free(path);
}

static char *escaped(char *text) { return strchr(text, '"') ? strdup("quoted") : text; }

char result_may_be_the_argument(char *text)
{
    char *shown = escaped(text);
    if (shown != text)
        free(shown);
    return text[0];
}

int second_pointer_holds_the_debt(const char *name)
{
    char *to_free = NULL;
    if (!name)
        name = to_free = strdup("default");
    int status = name ? check(name) : -1;
    free(to_free);
    return status;
}

struct text { char *at; unsigned owned : 1, dirty : 1; };
static void text_end(struct text *t) { if (t->owned) free(t->at); }

void flag_in_a_bit_field(const char *given)
{
    struct text t = { "none", 0, 0 };
    if (given) {
        t.at = strdup(given);
        t.owned = 1;
    }
    t.dirty = 1;
    text_end(&t);
}

enum { HAVE_FD = 1, HAVE_ROOM = 2 };

void progress_in_a_mask(const char *path)
{
    unsigned have = 0;
    char *room = NULL;
    int fd = open(path, O_RDONLY);
    if (fd >= 0) {
        have |= HAVE_FD;
        if ((room = malloc(8)))
            have |= HAVE_ROOM;
    }
    if (have & HAVE_ROOM)
        free(room);
    if (have & HAVE_FD)
        close(fd);
}

int progress_in_a_counter(const char *path)
{
    int stage = 0;
    char *room = NULL;
    FILE *in = fopen(path, "r");
    if (in) {
        stage++;
        if ((room = malloc(8)))
            stage++;
    }
    switch (stage) {
    case 2:
        free(room);
    case 1:
        fclose(in);
    }
    return stage;
}

int one_exit_frees_only_on_failure(const char *path, char **out)
{
    int status = -ENOMEM, fd = -1;
    char *text = calloc(1, 64);
    if (!text)
        goto out;
    if ((fd = open(path, O_RDONLY)) < 0) {
        status = -ENOENT;
        goto out;
    }
    if ((status = check(text)) != 0)
        goto out;
    *out = text;
out:
    if (fd != -1)
        close(fd);
    if (status)
        free(text);
    return status;
}

static int open_with_errno(const char *path, FILE **out)
{
    *out = fopen(path, "r");
    return *out ? 0 : -errno;
}

int errno_as_the_status(const char *path)
{
    FILE *in;
    int status = open_with_errno(path, &in);
    if (status < 0)
        return status;
    return fclose(in);
}

int status_chain(const char *a, const char *b)
{
    FILE *x = NULL, *y = NULL;
    int status = (x = fopen(a, "r")) ? 0 : 1;
    if (status == 0)
        status = (y = fopen(b, "r")) ? 0 : 2;
    if (status == 0)
        fclose(y);
    if (status != 1)
        fclose(x);
    return status;
}

void dash_means_standard_output(const char *path)
{
    int fd = strcmp(path, "-") ? open(path, O_WRONLY) : STDOUT_FILENO;
    if (fd < 0)
        return;
    write(fd, "x", 1);
    if (fd != STDOUT_FILENO)
        close(fd);
}

void same_library_test_twice(const char *path)
{
    FILE *in = strcmp(path, "-") == 0 ? stdin : fopen(path, "r");
    if (!in)
        return;
    getc(in);
    if (strcmp(path, "-") != 0)
        fclose(in);
}

void closer_matches_the_opener(const char *name, int piped)
{
    FILE *in = piped ? popen(name, "r") : fopen(name, "r");
    if (in)
        (piped ? pclose : fclose)(in);
}
