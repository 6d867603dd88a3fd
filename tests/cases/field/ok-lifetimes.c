/* Locals, alloca blocks and pointers across realloc, all used while they live. */
#include <alloca.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int alloca_outlives_its_block(int wide)
{
    char *room = NULL;
    if (wide) {
        room = alloca(64);
    }
    return room ? room[0] = 1 : 0;
}

int static_outlives_its_block(void)
{
    int *p;
    {
        static int kept;
        p = &kept;
    }
    return *p;
}

void loop_local_is_renewed(int rounds)
{
    char *p;
    while (rounds-- > 0) {
        char room[8] = "x";
        p = room;
        puts(p);
    }
}

size_t offset_into_a_local_is_returned(const char *text)
{
    char room[32];
    snprintf(room, sizeof room, "%s", text);
    char *dot = strchr(room, '.');
    return dot ? (size_t)(dot - room) : 0;
}

struct scope { struct scope *outer; int depth; };
struct compiler { struct scope *scope; };

int frame_is_pushed_and_popped(struct compiler *c, int depth)
{
    struct scope mine = { c->scope, depth };
    c->scope = &mine;
    int deepest = depth < 9 ? frame_is_pushed_and_popped(c, depth + 1) : depth;
    c->scope = mine.outer;
    return deepest;
}

struct reader { const char *at; };

int local_is_kept_in_a_block_that_dies_first(void)
{
    char text[] = "x";
    struct reader *r = malloc(sizeof *r);
    if (!r)
        return -1;
    r->at = text;
    int c = *r->at;
    free(r);
    return c;
}

struct buffer { char *start, *cursor; size_t size; };

static int buffer_grow(struct buffer *b)
{
    size_t used = b->cursor - b->start;
    char *wider = realloc(b->start, b->size * 2);
    if (!wider)
        return -1;
    b->start = wider;
    b->cursor = wider + used;
    b->size *= 2;
    return 0;
}

void cursor_is_rebased(struct buffer *b, const char *text)
{
    for (; *text; text++) {
        if (b->cursor == b->start + b->size && buffer_grow(b) != 0)
            return;
        *b->cursor++ = *text;
    }
}

char *old_pointers_only_give_the_offset(char *start, char *cursor, size_t size)
{
    char *wider = realloc(start, size + 1);
    if (!wider) {
        free(start);
        return NULL;
    }
    wider[cursor - start] = 0;
    return wider;
}

void block_is_replaced_only_if_it_moved(char **slot, size_t size)
{
    char *wider = realloc(*slot, size + 1);
    if (wider && wider != *slot)
        *slot = wider;
    (*slot)[0] = 0;
}

char *whole_stream(FILE *in)
{
    char *text = NULL;
    size_t used = 0, got;
    do {
        char *wider = realloc(text, used + 512);
        if (!wider) {
            free(text);
            return NULL;
        }
        text = wider;
        used += got = fread(text + used, 1, 511, in);
    } while (got);
    text[used] = 0;
    return text;
}

void failure_of_realloc_is_fatal(size_t size)
{
    char *p = malloc(8);
    p = realloc(p, size + 1);
    if (!p)
        exit(1);
    free(p);
}
