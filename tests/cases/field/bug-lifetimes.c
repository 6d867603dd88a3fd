/* Locals used after their scope, pointers kept across realloc, and last pointers overwritten. */
#include <alloca.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void buffer_of_an_inner_block(const char *name, int id)
{
    if (!name) {
        char made[16];
        snprintf(made, sizeof made, "#%d", id);
        name = made;
    }
    puts(name); // expect: use-after-kill
}

struct options { int depth; };

int literal_of_an_inner_block(const struct options *o)
{
    if (!o) {
        o = &(struct options){ 3 };
    }
    return o->depth; // expect: use-after-kill
}

int local_of_the_last_round(int rounds)
{
    int *last = NULL;
    for (int i = 0; i < rounds; i++) {
        int square = i * i;
        last = &square;
    }
    return last ? *last : 0; // expect: use-after-kill
}

char *alloca_is_returned(const char *text)
{
    char *copy = alloca(strlen(text) + 1);
    return strcpy(copy, text); // expect: escape
}

void alloca_is_freed(size_t size)
{
    char *room = size < 64 ? alloca(size) : malloc(size);
    free(room); // expect: invalid-kill
}

char *line_is_returned_from_the_stack(FILE *in)
{
    char line[80];
    return fgets(line, sizeof line, in); // expect: escape
}

struct scope { struct scope *outer; };
struct compiler { struct scope *scope; int errors; };

int error_path_does_not_pop_the_frame(struct compiler *c)
{
    struct scope mine = { c->scope };
    c->scope = &mine; // expect: escape
    if (c->errors)
        return -1;
    c->scope = mine.outer;
    return 0;
}

struct buffer { char *start, *cursor; size_t size; };

static void buffer_grow(struct buffer *b)
{
    b->start = realloc(b->start, b->size *= 2);
    if (!b->start)
        abort();
}

void cursor_is_not_rebased(struct buffer *b)
{
    b->cursor = b->start + 4;
    buffer_grow(b);
    *b->cursor = 0; // expect: use-after-kill
}

void cached_start_in_a_loop(struct buffer *b, size_t count)
{
    char *out = b->start;
    for (size_t i = 0; i < count; i++) {
        if (i == b->size)
            buffer_grow(b);
        out[i] = 0; // expect: use-after-kill
    }
}

static char *append(char *text, const char *more)
{
    char *wider = realloc(text, strlen(text) + strlen(more) + 1);
    if (!wider)
        abort();
    return strcat(wider, more);
}

void old_block_is_freed_as_well(char *text)
{
    char *longer = append(text, "x");
    free(longer);
    free(text); // expect: double-kill
}

void result_of_the_growth_is_dropped(char *text)
{
    append(text, "x"); // expect: leak
}

static char *joined(const char *a, const char *b)
{
    char *both = malloc(strlen(a) + strlen(b) + 1);
    if (!both)
        abort();
    return strcat(strcpy(both, a), b);
}

char *accumulator_is_overwritten(const char *directory)
{
    char *path = joined(directory, "/"); // expect: leak
    path = joined(path, "index");
    return path;
}

void allocated_and_then_pointed_elsewhere(const char *given)
{
    const char *name = malloc(32); // expect: leak
    name = given;
    puts(name);
}

void cleared_before_the_free(void)
{
    char *p = malloc(8); // expect: leak
    p = NULL;
    free(p);
}

struct config { char *path; };

void set_from_its_own_value(struct config *c)
{
    const char *base = c->path + 1;
    free(c->path);
    c->path = strdup(base); // expect: use-after-kill
}

void token_outlives_the_line(const char *text)
{
    char *line = strdup(text);
    if (!line)
        return;
    char *word = strtok(line, " ");
    free(line);
    if (word)
        puts(word); // expect: use-after-kill
}
