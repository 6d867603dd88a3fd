/* One mistake behind each kind of constant condition and each route for the data. */
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>

static const int ALWAYS = 1;
static int never_written_true = 1, never_written_false;
static int sometimes;
static int returns_false(void) { return 0; }
static int coin(void) { return rand() % 2; }
void set_sometimes(int value) { sometimes = value; }

void behind_a_constant(char *p)
{
    if (ALWAYS)
        free(p);
    if (never_written_true)
        free(p); // expect: double-kill
}

void release_is_dead_code(void)
{
    wchar_t *p = calloc(8, sizeof *p); // expect: leak
    if (!p)
        exit(1);
    wcscpy(p, L"x");
    if (never_written_false || returns_false())
        free(p);
}

void static_is_written_elsewhere(char *p)
{
    if (sometimes)
        free(p);
    puts(p); // expect: use-after-kill
}

void two_tosses_differ(char *p)
{
    if (coin())
        free(p);
    if (!coin())
        free(p); // expect: double-kill
}

void loop_runs_twice(char *p)
{
    for (int i = 0; i < 2; i++)
        free(p); // expect: double-kill
}

void loop_never_runs(void)
{
    char *p = malloc(8); // expect: leak
    for (int i = 0; i < 0; i++)
        free(p);
}

void late_round(char *p)
{
    for (int i = 0; i < 100; i++) {
        p[i] = 0; // expect: use-after-kill
        if (i == 50)
            free(p);
    }
}

static int sink_frees;
static char *passed;
struct carrier { char *first; };
static void flagged_sink(char *p) { if (sink_frees) free(p); }
static void global_sink(void) { free(passed); }
static void void_sink(void *slot) { free(*(char **)slot); }
static void array_sink(char *slots[]) { puts(slots[2]); }
static void struct_sink(struct carrier c) { free(c.first); }
static void empty_sink(char *p) { (void)p; }
static char *stack_source(char *room) { return room; }

void through_a_static_flag(char *p)
{
    free(p);
    sink_frees = 1;
    flagged_sink(p); // expect: double-kill
}

void flag_says_keep(void)
{
    char *p = malloc(8); // expect: leak
    sink_frees = 0;
    flagged_sink(p);
}

void through_a_global(char *p)
{
    free(p);
    passed = p;
    global_sink(); // expect: double-kill
}

void through_a_void_pointer(char *p)
{
    free(p);
    void_sink(&p); // expect: double-kill
}

void through_an_array(char *p)
{
    char *slots[5];
    free(p);
    slots[2] = p;
    array_sink(slots); // expect: use-after-kill
}

void through_a_struct(void)
{
    static char room[8];
    struct carrier c = { room };
    struct_sink(c); // expect: invalid-kill
}

void through_a_function_pointer(void)
{
    void (*sink)(char *) = empty_sink;
    char *p = malloc(8); // expect: leak
    sink(p);
}

void through_two_pointers_to_one_variable(void)
{
    char *p, **first = &p, **second = &p;
    *first = malloc(8);
    free(*first);
    puts(*second); // expect: use-after-kill
}

void through_a_source(void)
{
    char room[8];
    free(stack_source(room)); // expect: invalid-kill
}
