/* Unions, structs by value, and memcpy and memset of structs that hold pointers. */
#include <stdlib.h>
#include <string.h>

enum kind { NUMBER, TEXT, NAME };
struct value { enum kind kind; union { long number; char *text; const char *name; } as; };

static struct value text_value(const char *text) { return (struct value){ TEXT, { .text = strdup(text) } }; }
static struct value name_value(void) { return (struct value){ NAME, { .name = "nil" } }; }

static void value_clear(struct value *v)
{
    if (v->kind == TEXT)
        free(v->as.text);
    v->kind = NUMBER;
}

void tag_says_what_to_free(const char *text)
{
    struct value v = text ? text_value(text) : name_value();
    value_clear(&v);
    value_clear(&v);
}

void text_becomes_a_number(struct value *v)
{
    long number = atol(v->as.text);
    free(v->as.text);
    v->as.number = number;
    v->kind = NUMBER;
    value_clear(v);
}

struct buffer { char *bytes; size_t size; };

static void buffer_clear(struct buffer *b)
{
    free(b->bytes);
    memset(b, 0, sizeof *b);
}

void memset_forgets_the_pointer(struct buffer *b)
{
    buffer_clear(b);
    buffer_clear(b);
}

void memcpy_hands_it_over(struct buffer *out)
{
    struct buffer made = { malloc(8), 8 };
    memcpy(out, &made, sizeof made);
}

void moved_and_zeroed(void)
{
    struct buffer from = { malloc(8), 8 }, to;
    memcpy(&to, &from, sizeof to);
    memset(&from, 0, sizeof from);
    buffer_clear(&from);
    buffer_clear(&to);
}

void copy_is_made_deep(struct buffer *from)
{
    struct buffer to;
    memcpy(&to, from, sizeof to);
    to.bytes = malloc(to.size);
    buffer_clear(&to);
    buffer_clear(from);
}

void pointer_is_stored_unaligned(unsigned char *wire)
{
    char *p = malloc(8);
    memcpy(wire + 1, &p, sizeof p);
}

static void free_and_clear(void *slot)
{
    void *p;
    memcpy(&p, slot, sizeof p);
    memcpy(slot, &(void *){ NULL }, sizeof p);
    free(p);
}

void type_punned_release(void)
{
    int *p = malloc(sizeof *p);
    free_and_clear(&p);
    free_and_clear(&p);
}

static struct buffer buffer_grown(struct buffer b, size_t size)
{
    char *wider = realloc(b.bytes, size + 1);
    if (wider) {
        b.bytes = wider;
        b.size = size;
    }
    return b;
}

void threaded_by_value(int rounds)
{
    struct buffer b = { 0 };
    while (rounds-- > 0)
        b = buffer_grown(b, b.size + 8);
    free(b.bytes);
}

struct result { int error; char *text; };

static struct result fetch(int key)
{
    if (key < 0)
        return (struct result){ .error = 1 };
    char *text = malloc(8);
    return (struct result){ text ? 0 : 2, text };
}

int error_member_tells(int key)
{
    struct result r = fetch(key);
    if (r.error)
        return r.error;
    free(r.text);
    return 0;
}

struct small { char *at; char inline_room[16]; };

static void small_init(struct small *s, size_t size) { s->at = size <= 16 ? s->inline_room : malloc(size); }
static void small_end(struct small *s) { if (s->at != s->inline_room) free(s->at); }

void small_buffer_inside_the_struct(size_t size)
{
    struct small s;
    small_init(&s, size);
    small_end(&s);
}
