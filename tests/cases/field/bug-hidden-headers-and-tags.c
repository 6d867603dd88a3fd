/* Mistakes with headers before the pointer, tagged pointers and flexible members. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct header { size_t length; };

static char *text_new(size_t length)
{
    struct header *h = calloc(1, sizeof *h + length + 1);
    if (!h)
        return NULL;
    h->length = length;
    return (char *)(h + 1);
}

static size_t text_length(const char *t) { return ((const struct header *)t - 1)->length; }
static void text_free(char *t) { if (t) free((struct header *)t - 1); }

void plain_free_of_the_payload(size_t length)
{
    char *t = text_new(length);
    free(t); // expect: invalid-kill
}

size_t header_is_read_after_the_free(char *t)
{
    text_free(t);
    return text_length(t); // expect: use-after-kill
}

void payload_is_freed_twice(size_t length)
{
    char *t = text_new(length);
    text_free(t);
    text_free(t); // expect: double-kill
}

int payload_is_lost(size_t length)
{
    char *t = text_new(length); // expect: leak
    if (!t || text_length(t) > 80)
        return -1;
    text_free(t);
    return 0;
}

#define UNTAG(bits) ((long *)((bits) & ~(uintptr_t)3))

long tagged_copy_outlives_the_block(long *box)
{
    uintptr_t tagged = (uintptr_t)box | 1;
    free(box);
    return *UNTAG(tagged); // expect: use-after-kill
}

long tagged_block_is_lost(long value)
{
    long *box = malloc(sizeof *box); // expect: leak
    if (!box)
        return 0;
    *box = value;
    uintptr_t tagged = (uintptr_t)box | 1;
    return *UNTAG(tagged);
}

struct packet { size_t size; char bytes[]; };

void flexible_member_is_freed(size_t size)
{
    struct packet *p = malloc(sizeof *p + size);
    if (!p)
        return;
    free(p->bytes); // expect: invalid-kill
}

size_t flexible_member_outlives_the_block(struct packet *p)
{
    const char *body = p->bytes;
    free(p);
    return strlen(body); // expect: use-after-kill
}

void skipped_blanks_are_freed(const char *line)
{
    char *copy = strdup(line);
    if (!copy)
        return;
    while (*copy == ' ')
        copy++;
    free(copy); // expect: invalid-kill
}
