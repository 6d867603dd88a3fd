/* Blocks that are known only by a pointer past their header, an aligned pointer or a tagged one. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct header { size_t length, room; };

static char *text_new(const char *from)
{
    size_t length = strlen(from);
    struct header *h = malloc(sizeof *h + length + 1);
    if (!h)
        return NULL;
    h->length = h->room = length;
    return memcpy(h + 1, from, length + 1);
}

static size_t text_length(const char *t) { return ((const struct header *)t)[-1].length; }
static void text_free(char *t) { if (t) free(t - sizeof(struct header)); }

static char *text_grow(char *t, size_t room)
{
    struct header *h = realloc((struct header *)t - 1, sizeof *h + room + 1);
    if (!h)
        return NULL;
    h->room = room;
    return (char *)(h + 1);
}

size_t header_before_the_pointer(const char *from)
{
    char *t = text_new(from);
    if (!t)
        return 0;
    char *wider = text_grow(t, 100);
    if (wider)
        t = wider;
    size_t length = text_length(t);
    text_free(t);
    return length;
}

static void *aligned_new(size_t size)
{
    void *raw = malloc(size + 64 + sizeof raw);
    if (!raw)
        return NULL;
    void **aligned = (void **)(((uintptr_t)raw + sizeof raw + 63) & ~(uintptr_t)63);
    aligned[-1] = raw;
    return aligned;
}

static void aligned_free(void *p) { if (p) free(((void **)p)[-1]); }

void original_is_stored_before_the_aligned_pointer(size_t size)
{
    char *p = aligned_new(size);
    if (p)
        memset(p, 0, size);
    aligned_free(p);
}

double one_based_vector(int count)
{
    double *v = malloc(count * sizeof *v);
    if (!v)
        return 0;
    v--;
    v[1] = 2;
    double first = v[1];
    free(v + 1);
    return first;
}

void cursor_walks_out_and_back(size_t size)
{
    char *at = malloc(size + 1);
    if (!at)
        return;
    at += size;
    *at = 0;
    free(at - size);
}

struct slot { uintptr_t bits; };
#define TAG(p, kind) ((uintptr_t)(p) | (kind))
#define UNTAG(bits) ((void *)((bits) & ~(uintptr_t)7))

void tagged_pointer_is_stored(struct slot *s) { s->bits = TAG(malloc(16), 2); }
uintptr_t tagged_pointer_is_returned(void) { return (uintptr_t)malloc(16) + 1; }

void tagged_pointer_is_replaced(struct slot *s)
{
    free(UNTAG(s->bits));
    s->bits = TAG(malloc(16), 1);
    free(UNTAG(s->bits));
    s->bits = 0;
}

struct packet { size_t size; char *cursor; unsigned char bytes[]; };

unsigned char *flexible_member_is_returned(size_t size)
{
    struct packet *p = malloc(sizeof *p + size);
    if (!p)
        return NULL;
    p->size = size;
    return p->bytes;
}

void block_points_into_itself(size_t size)
{
    struct packet *p = malloc(sizeof *p + size);
    if (!p)
        return;
    p->cursor = (char *)p->bytes;
    memset(p->cursor, 0, size);
    free(p);
}
