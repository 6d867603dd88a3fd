/* Arrays whose elements are lost, released twice or read after the array. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void only_the_spine_is_freed(int rows)
{
    int **m = malloc(rows * sizeof *m);
    if (!m)
        return;
    for (int r = 0; r < rows; r++)
        m[r] = calloc(4, sizeof **m); // expect: leak
    free(m);
}

int **earlier_rows_are_lost_on_failure(int rows)
{
    int **m = malloc(rows * sizeof *m);
    if (!m)
        return NULL;
    for (int r = 0; r < rows; r++) {
        m[r] = calloc(4, sizeof **m); // expect: leak
        if (!m[r]) {
            free(m);
            return NULL;
        }
    }
    return m;
}

void spine_goes_first(char **rows, int count)
{
    free(rows);
    for (int r = 0; r < count; r++)
        free(rows[r]); // expect: use-after-kill
}

void wrong_index_in_the_unwind(char **rows, int failed_at)
{
    for (int r = 0; r < failed_at; r++)
        free(rows[failed_at]); // expect: double-kill
}

void local_array_is_never_closed(const char *const paths[4])
{
    FILE *out[4];
    for (int i = 0; i < 4; i++) {
        out[i] = fopen(paths[i], "w"); // expect: leak
        if (out[i])
            fputs("x", out[i]);
    }
}

static void rows_free(char **rows, int count)
{
    for (int r = 0; r < count; r++)
        free(rows[r]);
}

size_t element_is_read_after_the_loop(void)
{
    char *rows[3];
    for (int r = 0; r < 3; r++)
        if (!(rows[r] = strdup("x")))
            abort();
    rows_free(rows, 3);
    return strlen(rows[0]); // expect: use-after-kill
}

void released_by_two_loops(void)
{
    char *rows[3];
    for (int r = 0; r < 3; r++)
        rows[r] = malloc(8);
    rows_free(rows, 3);
    for (int r = 0; r < 3; r++)
        free(rows[r]); // expect: double-kill
}

void one_block_in_every_slot(void)
{
    char *shared = malloc(8);
    char *rows[2] = { shared, shared };
    for (int r = 0; r < 2; r++)
        free(rows[r]); // expect: double-kill
}

struct field { char *name; int width; };

void element_is_logged_after_its_release(struct field *fields, int count)
{
    for (int i = 0; i < count; i++) {
        free(fields[i].name);
        printf("dropped %s\n", fields[i].name); // expect: use-after-kill
    }
}
