/* Shallow copies that share a block, and overwrites that lose one. */
#include <stdlib.h>
#include <string.h>

struct buffer { char *bytes; size_t size; };

static struct buffer buffer_make(size_t size) { return (struct buffer){ malloc(size), size }; }
static void buffer_drop(struct buffer b) { free(b.bytes); b.bytes = NULL; }

void both_copies_are_freed(void)
{
    struct buffer a = buffer_make(8), b;
    memcpy(&b, &a, sizeof b);
    free(a.bytes);
    free(b.bytes); // expect: double-kill
}

void by_value_release_cannot_clear(void)
{
    struct buffer a = buffer_make(8);
    buffer_drop(a);
    if (a.bytes)
        a.bytes[0] = 0; // expect: use-after-kill
}

void memset_before_the_free(void)
{
    struct buffer b;
    b.bytes = malloc(8); // expect: leak
    memset(&b, 0, sizeof b);
    free(b.bytes);
}

void overwritten_by_defaults(const struct buffer *defaults)
{
    struct buffer b = buffer_make(8); // expect: leak
    memcpy(&b, defaults, sizeof b);
}

size_t only_the_size_is_kept(void)
{
    return buffer_make(8).size; // expect: leak
}

void filled_in_a_by_value_parameter(struct buffer b)
{
    b.bytes = malloc(8); // expect: leak
}

void wiped_after_the_free(struct buffer *b)
{
    free(b);
    memset(b, 0, sizeof *b); // expect: use-after-kill
}

struct style { char *font, *colour; };

static void style_free(struct style *s)
{
    free(s->font);
    free(s->colour);
    free(s);
}

char failed_clone_frees_the_originals_member(struct style *from)
{
    struct style *to = malloc(sizeof *to);
    if (!to)
        return 0;
    *to = *from;
    to->font = strdup(from->font);
    style_free(to);
    return from->colour[0]; // expect: use-after-kill
}

enum kind { NUMBER, TEXT };
struct value { enum kind kind; union { long number; char *text; }; };

static void value_clear(struct value *v)
{
    if (v->kind == TEXT)
        free(v->text);
}

void tag_is_never_set(const char *text)
{
    struct value v = { NUMBER };
    v.text = strdup(text); // expect: leak
    value_clear(&v);
}

void tag_is_never_reset(const char *text)
{
    struct value v = { TEXT, { .text = strdup(text) } };
    value_clear(&v);
    value_clear(&v); // expect: double-kill
}
