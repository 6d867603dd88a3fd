/* Arrays of resources, filled and released in loops of several shapes. */
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int **matrix_new(int rows, int columns)
{
    int **m = malloc(rows * sizeof *m);
    if (!m)
        return NULL;
    for (int r = 0; r < rows; r++)
        if (!(m[r] = calloc(columns, sizeof **m))) {
            while (r--)
                free(m[r]);
            free(m);
            return NULL;
        }
    return m;
}

void matrix_free(int **m, int rows)
{
    for (int r = rows - 1; r >= 0; r--)
        free(m[r]);
    free(m);
}

void matrix_round_trip(int rows)
{
    int **m = matrix_new(rows, 4);
    if (m)
        matrix_free(m, rows);
}

static void strings_free(char **strings)
{
    for (char **s = strings; *s; s++)
        free(*s);
    free(strings);
}

int null_terminated_vector(const char *const *words, int count)
{
    char **copy = calloc(count + 1, sizeof *copy);
    if (!copy)
        return -1;
    for (int i = 0; i < count; i++)
        if (!(copy[i] = strdup(words[i]))) {
            strings_free(copy);
            return -1;
        }
    strings_free(copy);
    return 0;
}

void some_streams_fail_to_open(const char *const paths[3])
{
    FILE *out[3];
    for (int i = 0; i < 3; i++)
        out[i] = fopen(paths[i], "w");
    for (int i = 0; i < 3; i++)
        if (out[i])
            fclose(out[i]);
}

int descriptors_up_to_a_count(const char *const *paths, int wanted)
{
    int fds[16], count = 0;
    while (count < wanted && count < 16) {
        int fd = open(paths[count], O_RDONLY);
        if (fd == -1)
            break;
        fds[count++] = fd;
    }
    for (int i = 0; i < count; i++)
        close(fds[i]);
    return count;
}

int closed_slot_is_refilled_from_the_end(struct pollfd *fds, int count)
{
    for (int i = 0; i < count; i++)
        if (fds[i].revents & POLLHUP) {
            close(fds[i].fd);
            fds[i--] = fds[--count];
        }
    return count;
}

struct names { char **at; size_t count, room; };

void names_remove(struct names *n, size_t i)
{
    free(n->at[i]);
    memmove(&n->at[i], &n->at[i + 1], (--n->count - i) * sizeof *n->at);
    if (i < n->count)
        puts(n->at[i]);
}

void names_remove_by_shifting(struct names *n)
{
    if (n->count == 0)
        return;
    free(n->at[0]);
    for (size_t i = 1; i < n->count; i++)
        n->at[i - 1] = n->at[i];
    if (--n->count)
        puts(n->at[0]);
}

static int names_push(struct names *n, char *name)
{
    if (n->count == n->room) {
        char **wider = realloc(n->at, (n->room * 2 + 4) * sizeof *wider);
        if (!wider)
            return -1;
        n->at = wider;
        n->room = n->room * 2 + 4;
    }
    n->at[n->count++] = name;
    return 0;
}

static int by_name(const void *a, const void *b) { return strcmp(*(char *const *)a, *(char *const *)b); }

void lines_are_collected_and_sorted(FILE *in)
{
    struct names n = { 0 };
    char line[80];
    while (fgets(line, sizeof line, in)) {
        char *copy = strdup(line);
        if (!copy || names_push(&n, copy) != 0) {
            free(copy);
            break;
        }
    }
    if (n.count)
        qsort(n.at, n.count, sizeof *n.at, by_name);
    for (size_t i = 0; i < n.count; i++) {
        fputs(n.at[i], stdout);
        free(n.at[i]);
    }
    free(n.at);
}

void ring_of_recent_lines(char *recent[8], unsigned *next, const char *const *lines)
{
    for (; *lines; lines++) {
        free(recent[*next % 8]);
        recent[*next % 8] = strdup(*lines);
        ++*next;
    }
}
