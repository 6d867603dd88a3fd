// A static function is only ever given what the calls in its file pass.
#include <stdlib.h>

enum { QUIET = 1, DRY_RUN = 2 };
void use(char *);
int chosen(void);

static void never_dry(int flags) {
    char *line = malloc(8); // possible: leak
    if (flags & DRY_RUN)
        return;
    free(line);
}

static void sometimes_dry(int flags) {
    char *line = malloc(8); // expect: leak
    if (flags & DRY_RUN)
        return;
    free(line);
}

// No one call passes both.
static void one_at_a_time(char *block, int first, int second) {
    if (first)
        free(block);
    if (second)
        free(block); // possible: double-kill
}

static void also_called_through_a_pointer(int flags) {
    char *line = malloc(8); // expect: leak
    if (flags)
        return;
    free(line);
}

void (*hook)(int) = also_called_through_a_pointer;

void exported(int flags) {
    char *line = malloc(8); // expect: leak
    if (flags)
        return;
    free(line);
}

static void only_in_dead_code(void) {
    char *line = malloc(8); // possible: leak
    (void)line;
}

static void never_called(void) {
    char *line = malloc(8); // expect: leak
    (void)line;
}

void calls(char *a, char *b) {
    const int debugging = 0;
    never_dry(0);
    never_dry(chosen() ? QUIET : 0);
    sometimes_dry(0);
    sometimes_dry(chosen());
    one_at_a_time(a, 1, 0);
    one_at_a_time(b, 0, 1);
    also_called_through_a_pointer(0);
    exported(0);
    if (debugging)
        only_in_dead_code();
}
