/* One correct release behind each kind of constant condition and each route for the data. */
#include <stdlib.h>

static const int ALWAYS = 1, NEVER = 0, FIVE = 5;
static int never_written_true = 1, never_written_false, never_written_five = 5;
static int returns_true(void) { return 1; }
static int returns_false(void) { return 0; }

#define VARIANT(name, yes, no)        \
    void name(void)                   \
    {                                 \
        char *p = NULL;               \
        if (yes)                      \
            p = malloc(8);            \
        if (no)                       \
            free(p);                  \
        if (yes)                      \
            free(p);                  \
    }

VARIANT(literals, 1, 0)
VARIANT(literal_comparisons, 5 == 5, 5 != 5)
VARIANT(static_constants, ALWAYS, NEVER)
VARIANT(constant_comparisons, FIVE == 5, FIVE != 5)
VARIANT(unwritten_statics, never_written_true, never_written_false)
VARIANT(unwritten_comparisons, never_written_five == 5, never_written_five != 5)
VARIANT(constant_functions, returns_true(), returns_false())
VARIANT(sizes, sizeof(int) >= 2, sizeof(char) > 1)

void for_loop_runs_once(void)
{
    char *p = NULL;
    for (int i = 0; i < 1; i++)
        p = malloc(8);
    for (int j = 0; j < 1; j++)
        free(p);
}

void while_loop_runs_once(void)
{
    char *p;
    while (1) {
        p = malloc(8);
        break;
    }
    do
        free(p);
    while (0);
}

#define WITH_BLOCK(p) for (char *p = malloc(8), *once_ = (char *)1; once_; free(p), once_ = NULL)

void scope_macro_runs_once(void)
{
    WITH_BLOCK(p)
        if (p)
            p[0] = 0;
}

void flag_ends_the_loop(char *p)
{
    for (int done = 0; !done; done = 1)
        free(p);
}

void first_round_only(int rounds)
{
    char *p = NULL;
    for (int i = 0; i < rounds; i++)
        if (i == 0)
            p = malloc(8);
    free(p);
}

void last_round_only(char *p)
{
    for (int i = 0; i < 3; i++) {
        p[i] = 0;
        if (i == 2)
            free(p);
    }
}

static int sink_frees;
static char *passed;
static void flagged_sink(char *p) { if (sink_frees) free(p); }
static void global_sink(void) { free(passed); }
static void void_sink(void *slot) { free(*(char **)slot); }
static void array_sink(char *slots[]) { free(slots[2]); }
struct carrier { char *first; };
static void struct_sink(struct carrier c) { free(c.first); }
static char *source(char *p) { p = malloc(8); return p; }

void static_flag_steers_the_sink(void)
{
    char *p = malloc(8);
    sink_frees = 0;
    flagged_sink(p);
    sink_frees = 1;
    flagged_sink(p);
}

void every_route(void)
{
    char *p = source(NULL), *slots[5];
    void_sink(&p);
    passed = malloc(8);
    global_sink();
    slots[2] = malloc(8);
    array_sink(slots);
    struct_sink((struct carrier){ malloc(8) });
}
