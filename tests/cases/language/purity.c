// PURE and EFFECTS: what is observable, and what is masked.
#include <capstate.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct point { int x, y; };
struct path { struct point *points; int count; };
int counter, limit;
static const int squares[] = {0, 1, 4, 9};

int constant_table(int i) PURE { return squares[i & 3] + "abcd"[i & 3]; }

int local_array(int n) PURE {
    int cells[4], *at = cells;
    memset(cells, 0, sizeof cells);
    for (int i = 0; i < 4; i++)
        *at++ = n * i;
    return cells[3];
}

struct point by_value(struct point p) PURE {
    p.x++;
    return p;
}

int factorial(int n) PURE { return n ? n * factorial(n - 1) : 1; }
int *address_only(struct point *p) PURE { return &p->y; }
int *address_of_a_global(void) PURE { return &counter; }

struct point *fresh_memory(int x) PURE {
    struct point *p = malloc(sizeof *p);
    if (p)
        p->x = p->y = x;
    return p;
}

int reads_its_argument(const int *p) PURE {
    return *p; // expect: effect
}

int reads_a_variable(void) PURE {
    return limit; // expect: effect
}

void keeps_a_static(int n) PURE {
    static int last;
    last = n; // expect: effect
}

void writes_through_an_alias(struct point *p) EFFECTS(read(p)) {
    int *y = &p->y;
    *y = p->x; // expect: effect
}

void write_includes_read(struct point *p) EFFECTS(write(p)) { p->x += p->y; }
void named_globals(void) EFFECTS(write(counter), read(limit)) { counter += limit; }

void writes_the_global_that_it_may_read(void) EFFECTS(write(counter), read(limit)) {
    limit = counter; // expect: effect
}

int unlisted_parameter(const int *a, const int *b) EFFECTS(read(a)) {
    int same = a == b;
    return same + *b; // expect: effect
}

void one_member(struct point *p) EFFECTS(write(p->x)) {
    p->x = 0;
    p->y = 0; // expect: effect
}

int deep_read(const struct path *p) EFFECTS(read(p), read(deep(p))) {
    int sum = 0;
    for (int i = 0; i < p->count; i++)
        sum += p->points[i].x;
    return sum;
}

void deep_write(const struct path *p) EFFECTS(read(p), read(deep(p))) {
    for (int i = 0; i < p->count; i++)
        p->points[i].x = 0; // expect: effect
}

void local_first_and_argument_later(int *p, int rounds) PURE {
    int local, *at = &local;
    while (rounds--) {
        *at = 0; // expect: effect
        at = p;
    }
}

void may_print(const char *text) EFFECTS(read(text), io) { puts(text); }
size_t library_reads(const char *text) EFFECTS(read(text)) { return strlen(text); }

void library_writes(char *to, const char *from) EFFECTS(read(to), read(from)) {
    strcpy(to, from); // expect: effect
}

static void tick(void) { counter++; }
static void tick_twice(void) { tick(); tick(); }
static void set(int *p, int value) { *p = value; }
static int get(const int *p) { return *p; }
static void say(void) { puts("x"); }

int helper_on_a_local(int n) PURE {
    int local;
    set(&local, n);
    return get(&local);
}

void helper_writes_a_global(void) PURE {
    tick_twice(); // expect: effect
}

void helper_within_the_list(void) EFFECTS(write(counter)) { tick_twice(); }

void helper_with_swapped_arguments(int *to, int *from) EFFECTS(write(to), read(from)) {
    set(to, get(from));
    set(from, get(to)); // expect: effect
}

void helper_prints(void) EFFECTS(write(counter)) {
    say(); // expect: effect
}

void beep(void) EFFECTS(io);
int hash(int n) PURE;

int declared_callees(int n) PURE {
    n = hash(n);
    beep(); // expect: effect
    return n;
}

int memoised(int n) PURE TRUSTED {
    static int last;
    return last = n;
}

int trusts_its_callee(int n) PURE { return memoised(n); }

int compare(const char *a, const char *b) EFFECTS(read(a));

void unlisted_pointer_is_mentioned(char *a, char *b) {
    free(b);
    compare(a, b);
    compare(b, a); // expect: use-after-kill
}

void fill(char *p) EFFECTS(write(p));

void listed_pointer_is_not_handed_on(void) {
    char *p = malloc(8); // expect: leak
    fill(p);
}

int is_verbose(void) PURE;

void no_arguments_give_one_answer(void) {
    char *line = NULL;
    if (is_verbose())
        line = malloc(80);
    if (is_verbose())
        free(line);
}
