/* Counts that the function can see from the start: one put too many, or one too few. */
#include <stdlib.h>

struct blob { int refs; int size; };

static struct blob *blob_new(int size)
{
    struct blob *b = malloc(sizeof *b);
    if (b) {
        b->refs = 1;
        b->size = size;
    }
    return b;
}

static struct blob *blob_get(struct blob *b) { ++b->refs; return b; }

static void blob_put(struct blob *b)
{
    if (b->refs-- == 1)
        free(b);
}

int read_after_the_last_put(int size)
{
    struct blob *b = blob_new(size);
    if (!b)
        return -1;
    blob_get(b);
    blob_put(b);
    blob_put(b);
    return b->size; // expect: use-after-kill
}

int error_path_puts_twice(int size)
{
    struct blob *b = blob_new(size);
    if (!b)
        return -1;
    if (size > 100)
        blob_put(b);
    blob_put(b); // expect: double-kill
    return 0;
}

int never_put(int size)
{
    struct blob *b = blob_new(size); // expect: leak
    if (!b)
        return -1;
    if (b->size == 0)
        return 0;
    blob_put(b);
    return 1;
}

struct view { struct blob *shown; };

int stored_without_a_reference(struct view *v)
{
    struct blob *b = blob_new(1);
    if (!b)
        return -1;
    v->shown = b;
    blob_put(b);
    return v->shown->size; // expect: use-after-kill
}

int last_put_through_a_builtin(void)
{
    struct blob *b = blob_new(1);
    if (!b)
        return -1;
    if (__sync_sub_and_fetch(&b->refs, 1) == 0)
        free(b);
    return b->size; // expect: use-after-kill
}
