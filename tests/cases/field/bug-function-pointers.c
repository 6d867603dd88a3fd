/* Mistakes that lie behind a function pointer, a hook, a context pointer or a variadic wrapper. */
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct shape;
struct shape_ops { void (*destroy)(struct shape *); };
struct shape { const struct shape_ops *ops; int side; };

static void square_destroy(struct shape *s) { free(s); }
static void circle_destroy(struct shape *s) { s->side = 0; free(s); }
const struct shape_ops square_ops = { square_destroy }, circle_ops = { circle_destroy };

int every_destructor_frees(struct shape *s)
{
    s->ops->destroy(s);
    return s->side; // expect: use-after-kill
}

static void print_and_free(char *line) { puts(line); free(line); }
static void just_free(char *line) { free(line); }
static const struct { int key; void (*run)(char *); } commands[] = { { 'p', print_and_free }, { 'd', just_free } };

void every_entry_has_consumed_it(char *line, int which)
{
    commands[which].run(line);
    free(line); // expect: double-kill
}

static void *(*get_hook)(size_t) = malloc;
static void (*put_hook)(void *) = free;

void hooks_replace(void *(*get)(size_t), void (*put)(void *))
{
    get_hook = get ? get : malloc;
    put_hook = put ? put : free;
}

int block_from_a_hook_is_lost(int size)
{
    char *p = get_hook(8); // expect: leak
    if (size > 8)
        return -1;
    put_hook(p);
    return 0;
}

struct parser { void *(*get)(size_t); void (*put)(void *); char *token; };

void parser_init(struct parser *p)
{
    p->get = get_hook;
    p->put = put_hook;
    p->token = NULL;
}

char hook_copied_into_a_context(struct parser *p)
{
    p->put(p->token);
    return p->token[0]; // expect: use-after-kill
}

void context_is_freed_before_its_member(struct parser *p)
{
    void (*put)(void *) = p->put;
    put(p);
    put(p->token); // expect: use-after-kill
}

struct request { int id; };
static void finish(void *context) { free(context); }
static void run_now(void (*done)(void *), void *context) { done(context); }

int completion_has_freed_the_context(struct request *r)
{
    run_now(finish, r);
    return r->id; // expect: use-after-kill
}

static void make_name(void *context) { *(char **)context = strdup("x"); }

void callback_result_is_dropped(void)
{
    char *name = NULL;
    run_now(make_name, &name); // expect: leak
}

static char *format(const char *pattern, ...)
{
    va_list args;
    char *text;
    va_start(args, pattern);
    int length = vasprintf(&text, pattern, args);
    va_end(args);
    return length < 0 ? NULL : text;
}

__attribute__((format(printf, 1, 2))) static void say(const char *pattern, ...)
{
    va_list args;
    va_start(args, pattern);
    vfprintf(stderr, pattern, args);
    va_end(args);
}

void formatted_text_is_dropped(int n)
{
    char *text = format("%d", n); // expect: leak
    if (text)
        puts(text);
}

void freed_text_is_logged(char *name)
{
    free(name);
    say("dropped %s\n", name); // expect: use-after-kill
}

int early_return_skips_va_end(FILE *out, const char *pattern, ...)
{
    va_list args;
    va_start(args, pattern); // expect: leak
    if (vfprintf(out, pattern, args) < 0)
        return -1;
    va_end(args);
    return 0;
}
