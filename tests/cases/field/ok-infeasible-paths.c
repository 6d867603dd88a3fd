/* Paths that cannot happen, on which analyzers have reported. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int check(const char *text);

void unsigned_count_is_zero_or_positive(size_t count)
{
    int *cells = NULL;
    if (count > 0)
        cells = calloc(count, sizeof *cells);
    if (count == 0)
        return;
    free(cells);
}

void loop_runs_at_least_once(int count)
{
    if (count < 1)
        return;
    char *p = malloc(8);
    for (int i = 0; i < count; i++) {
        free(p);
        p = NULL;
    }
}

static bool is_large(size_t size) { return size > 64; }

void same_predicate_twice(size_t size)
{
    char small[64], *room = is_large(size) ? malloc(size) : small;
    if (is_large(size))
        free(room);
}

void same_remainder_twice(int n)
{
    char *p = NULL;
    if (n % 2 == 0)
        p = malloc(8);
    if (n % 2 == 0)
        free(p);
}

void same_character_twice(const char *path)
{
    FILE *in = path[0] == '-' ? stdin : fopen(path, "r");
    if (in && path[0] != '-')
        fclose(in);
}

void same_floating_comparison_twice(double scale)
{
    char *p = NULL;
    if (scale > 1.0)
        p = malloc(8);
    if (scale > 1.0)
        free(p);
}

int verbose;

void same_global_twice(pthread_mutex_t *guard)
{
    if (verbose)
        pthread_mutex_lock(guard);
    puts("x");
    if (verbose)
        pthread_mutex_unlock(guard);
}

int every_spelling_of_failure(const char *path)
{
    int a = open(path, O_RDONLY);
    if (-1 == a)
        return -1;
    close(a);
    int b = open(path, O_RDONLY);
    if (!(b >= 0))
        return -1;
    close(b);
    long c = open(path, O_RDONLY);
    if (c <= -1)
        return -1;
    close((int)c);
    int d = open(path, O_RDONLY);
    switch (d) {
    case -1:
        return -errno;
    default:
        return close(d);
    }
}

int loop_ends_by_its_count_only_on_failure(const char *const *paths, int count)
{
    FILE *in = NULL;
    int i;
    for (i = 0; i < count; i++)
        if ((in = fopen(paths[i], "r")))
            break;
    if (i >= count)
        return -1;
    return fclose(in);
}

enum step { OPEN, READ, CLOSE, DONE };

void state_machine(const char *path)
{
    FILE *in = NULL;
    for (enum step step = OPEN; step != DONE;)
        switch (step) {
        case OPEN:
            in = fopen(path, "r");
            step = in ? READ : DONE;
            break;
        case READ:
            if (fgetc(in) == EOF)
                step = CLOSE;
            break;
        default:
            fclose(in);
            step = DONE;
        }
}

void lock_is_tracked_by_a_flag(pthread_mutex_t *guard, const int *items, int count)
{
    bool held = false;
    for (int i = 0; i < count; i++) {
        if (items[i] && !held) {
            pthread_mutex_lock(guard);
            held = true;
        } else if (!items[i] && held) {
            pthread_mutex_unlock(guard);
            held = false;
        }
    }
    if (held)
        pthread_mutex_unlock(guard);
}

static int fail(int code)
{
    errno = code;
    return -1;
}

static int make(const char *text, char **out)
{
    char *copy = strdup(text);
    if (!copy)
        return fail(ENOMEM);
    if (check(copy) < 0) {
        free(copy);
        return fail(EINVAL);
    }
    *out = copy;
    return (int)strlen(copy);
}

int helper_always_returns_failure(const char *text)
{
    char *made;
    if (make(text, &made) == -1)
        return -1;
    free(made);
    return 0;
}

int errors_are_accumulated(const char *text)
{
    char *copy = strdup(text);
    int failed = copy == NULL;
    failed |= check(text) < 0;
    if (!failed)
        puts(copy);
    if (copy)
        free(copy);
    return failed;
}

enum verdict { KEEP, CLOSED };

static enum verdict handle(int *client, int command)
{
    if (command != 'q')
        return KEEP;
    free(client);
    return CLOSED;
}

void verdict_is_heeded(int *client, const char *commands)
{
    while (*commands && handle(client, *commands++) == KEEP)
        ++*client;
}

void input_and_output_may_be_one_descriptor(const char *from, const char *to)
{
    int in = open(from, O_RDWR);
    if (in < 0)
        return;
    int out = to ? open(to, O_WRONLY) : in;
    close(in);
    if (out != in && out >= 0)
        close(out);
}

struct entry { pthread_mutex_t guard; struct entry *next; int key; };

static struct entry *find_and_lock(struct entry *e, int key)
{
    for (; e; e = e->next) {
        pthread_mutex_lock(&e->guard);
        if (e->key == key)
            return e;
        pthread_mutex_unlock(&e->guard);
    }
    return NULL;
}

void found_entry_comes_locked(struct entry *all, int key)
{
    struct entry *e = find_and_lock(all, key);
    if (!e)
        return;
    e->key = 0;
    pthread_mutex_unlock(&e->guard);
}
