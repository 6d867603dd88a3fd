/* Known targets, tables, hooks, context pointers and variadic wrappers, used correctly. */
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct shape;
struct shape_ops { int (*area)(const struct shape *); void (*destroy)(struct shape *); };
struct shape { const struct shape_ops *ops; int side; };

static int square_area(const struct shape *s) { return s->side * s->side; }
static void heap_destroy(struct shape *s) { free(s); }
static void static_destroy(struct shape *s) { s->side = 0; }
static const struct shape_ops heap_ops = { square_area, heap_destroy };
static const struct shape_ops static_ops = { square_area, static_destroy };

int each_object_has_its_own_destructor(void)
{
    struct shape local = { &static_ops, 1 }, *made = malloc(sizeof *made);
    if (!made)
        return -1;
    *made = (struct shape){ &heap_ops, 2 };
    int area = made->ops->area(made);
    made->ops->destroy(made);
    local.ops->destroy(&local);
    return area + local.side;
}

static void print_and_free(char *line) { puts(line); free(line); }
static void just_free(char *line) { free(line); }
static void just_print(char *line) { puts(line); }
static void (*const consumers[])(char *) = { print_and_free, just_free };
static void (*const mixed[])(char *) = { just_print, just_free };

void every_entry_consumes(int kind) { consumers[kind](strdup("x")); }

void entry_is_picked_by_a_constant(void)
{
    char *line = strdup("x");
    mixed[0](line);
    mixed[1](line);
}

struct hooks { void *(*get)(size_t); void (*put)(void *); };
struct parser { struct hooks hooks; char *token; };
static struct hooks default_hooks = { malloc, free };
void hooks_replace(const struct hooks *h) { default_hooks = *h; }

void hooks_copied_into_a_context(void)
{
    struct parser *p = default_hooks.get(sizeof *p);
    if (!p)
        return;
    p->hooks = default_hooks;
    p->token = p->hooks.get(8);
    p->hooks.put(p->token);
    p->hooks.put(p);
}

static void *resize(void *block, size_t size)
{
    if (size)
        return realloc(block, size);
    free(block);
    return NULL;
}

void one_function_allocates_and_frees(void)
{
    void *(*allocator)(void *, size_t) = resize;
    char *p = allocator(NULL, 8);
    allocator(p, 0);
}

struct list { void *item; void (*free_item)(void *); };
static void list_clear(struct list *l) { if (l->free_item) l->free_item(l->item); }

char destructor_is_optional(char *borrowed)
{
    struct list owning = { malloc(8), free }, borrowing = { borrowed, NULL };
    list_clear(&owning);
    list_clear(&borrowing);
    return borrowed[0];
}

struct search { const char *wanted; char *found; };

static void each_word(const char *const *words, void (*visit)(const char *, void *), void *context)
{
    for (; *words; words++)
        visit(*words, context);
}

static void keep_match(const char *word, void *context)
{
    struct search *s = context;
    if (!s->found && strcmp(word, s->wanted) == 0)
        s->found = strdup(word);
}

void callback_fills_its_context(const char *const *words)
{
    struct search s = { "x", NULL };
    each_word(words, keep_match, &s);
    free(s.found);
}

struct event { void (*run)(void *); void *context; };
static void defer(struct event *e, void (*run)(void *), void *context) { *e = (struct event){ run, context }; }

void context_is_kept_for_later(struct event *e) { defer(e, free, malloc(8)); }

static char *format(const char *pattern, ...)
{
    va_list args;
    char *text;
    va_start(args, pattern);
    int length = vasprintf(&text, pattern, args);
    va_end(args);
    return length < 0 ? NULL : text;
}

static void free_all(void *first, ...)
{
    va_list args;
    va_start(args, first);
    for (void *p = first; p; p = va_arg(args, void *))
        free(p);
    va_end(args);
}

void variadic_constructor(int n) { free(format("%d", n)); }

void variadic_destructor(void)
{
    char *a = malloc(8), *b = malloc(8);
    if (!a)
        abort();
    free_all(a, b, NULL);
}

int measured_then_printed(char **out, const char *pattern, ...)
{
    va_list args, again;
    va_start(args, pattern);
    va_copy(again, args);
    int length = vsnprintf(NULL, 0, pattern, args);
    va_end(args);
    if ((*out = malloc(length + 1)))
        vsnprintf(*out, length + 1, pattern, again);
    va_end(again);
    return length;
}
