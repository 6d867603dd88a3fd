/* Stores whose index a loop or a helper works out. */
#include <stdlib.h>
#include <string.h>

int more(void);

static void *resize(void *block, size_t size)
{
    if (!(block = realloc(block, size)))
        abort();
    return block;
}

void freed_if_no_slot_is_empty(char **slots)
{
    char *name = strdup("guest");
    int i;
    for (i = 0; i < 64; i++) {
        if (!slots[i]) {
            slots[i] = name;
            break;
        }
    }
    if (i == 64)
        free(name);
}

void freed_if_none_of_so_many_is_empty(char **slots, size_t count)
{
    char *name = strdup("guest");
    size_t i;
    for (i = 0; i < count; i++) {
        if (!slots[i]) {
            slots[i] = name;
            break;
        }
    }
    if (i == count)
        free(name);
}

char **terminator_follows_each_entry(const char *text)
{
    char **suffixes = NULL;
    for (int count = 0, room = 0; *text; text++) {
        if (count + 2 >= room)
            suffixes = resize(suffixes, (room += 10) * sizeof *suffixes);
        suffixes[count++] = strdup(text);
        suffixes[count] = NULL;
    }
    return suffixes;
}

struct table { char **cells; size_t column, row; };

static char **next_cell(struct table *t)
{
    size_t column = t->column++;
    return &t->cells[column + t->row * 3];
}

void helper_picks_the_slot(struct table *t)
{
    while (more())
        *next_cell(t) = strdup("-");
}

struct option { int kind; char *value; };

static struct option *next_option(struct option **all, size_t *count, size_t *room)
{
    if (*count >= *room)
        *all = resize(*all, (*room *= 2) * sizeof **all);
    return &(*all)[(*count)++];
}

void helper_grows_the_array_first(struct option **all, size_t *count, size_t *room)
{
    while (more())
        next_option(all, count, room)->value = strdup("on");
}
