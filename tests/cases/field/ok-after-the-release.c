/* What may still be done after a release, which analyzers have mistaken for a use. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct item { struct item *next, *prev; char *name; int size; };
struct cache { struct item *recent, *first; int count; };

static void forget(struct cache *c, const struct item *gone)
{
    if (c->recent == gone)
        c->recent = NULL;
}

int address_is_only_a_key(struct cache *c, struct item *i)
{
    free(i);
    forget(c, i);
    return c->recent ? c->recent->size : 0;
}

int cleared_if_it_is_the_cached_one(struct cache *c, struct item *i)
{
    c->recent = i;
    if (c->recent == i)
        c->recent = NULL;
    free(i);
    return c->recent ? c->recent->size : 0;
}

void copied_out_first(struct item *i)
{
    struct item copy = *i;
    free(i);
    puts(copy.name);
    free(copy.name);
}

void number_of_a_closed_descriptor_is_logged(int fd)
{
    if (close(fd) != 0)
        fprintf(stderr, "closing %d failed\n", fd);
}

static void unlink_and_free(struct cache *c, struct item *i)
{
    if (i->prev)
        i->prev->next = i->next;
    else
        c->first = i->next;
    if (i->next)
        i->next->prev = i->prev;
    free(i);
    c->count--;
}

void first_is_removed_until_none_is_left(struct cache *c)
{
    while (c->first)
        unlink_and_free(c, c->first);
}

void circular_list_is_freed_once_round(struct item *first)
{
    struct item *at = first;
    do {
        struct item *next = at->next;
        free(at);
        at = next;
    } while (at != first);
}

void duplicates_are_dropped(struct item *at)
{
    while (at && at->next) {
        struct item *next = at->next;
        if (next->size == at->size) {
            at->next = next->next;
            free(next);
        } else {
            at = next;
        }
    }
}

void successor_is_moved_into_place(struct item *i)
{
    struct item *next = i->next;
    free(i->name);
    *i = *next;
    free(next);
    puts(i->name);
}

static void item_reset(struct item *i) { *i = (struct item){ .name = strdup("") }; }

void initialised_again_by_a_helper(struct item *i)
{
    free(i->name);
    item_reset(i);
    free(i->name);
}

int read_name(FILE *in, struct item *into);

void refilled_by_an_unknown_function(FILE *in)
{
    struct item i;
    while (read_name(in, &i) == 0) {
        puts(i.name);
        free(i.name);
    }
}

char *next_word(FILE *in);

void each_result_is_another_block(FILE *in)
{
    for (char *word; (word = next_word(in)); free(word))
        puts(word);
}

static struct item *pop(struct cache *c)
{
    struct item *i = c->first;
    if (i)
        c->first = i->next;
    return i;
}

void each_pop_is_another_item(struct cache *c)
{
    free(pop(c));
    for (struct item *i; (i = pop(c));)
        free(i);
}

struct stack { char *items[8]; int depth; };
static char *stack_pop(struct stack *s) { return s->items[--s->depth]; }

void each_pop_is_another_slot(struct stack *s)
{
    char *right = stack_pop(s), *left = stack_pop(s);
    free(right);
    puts(left);
    free(left);
}

void stream_buffer_is_freed_after_the_stream(const char *path)
{
    FILE *out = fopen(path, "w");
    if (!out)
        return;
    char *room = malloc(4096);
    if (room)
        setvbuf(out, room, _IOFBF, 4096);
    fclose(out);
    free(room);
}

#define COUNT(v) (((size_t *)(v))[-1])
#define PUSH(v, x) ((v) = vector_grow((v), sizeof *(v)), (v)[COUNT(v)++] = (x))
#define DROP(v) ((v) ? free(&COUNT(v)) : (void)0)

static void *vector_grow(void *v, size_t size)
{
    size_t count = v ? COUNT(v) : 0;
    size_t *block = realloc(v ? &COUNT(v) : NULL, sizeof count + (count + 1) * size);
    if (!block)
        abort();
    *block = count;
    return block + 1;
}

void vector_in_macros(int count)
{
    int *v = NULL;
    for (int i = 0; i < count; i++)
        PUSH(v, i);
    DROP(v);
}
