// PARALLEL: what one side writes or kills, the other may not touch.
#include <capstate.h>
#include <stdlib.h>

void par(void (*f)(void *), void *a, void (*g)(void *), void *b) PARALLEL(f(a), g(b));

int hits, misses;
struct job { int *cell; };

static void reads(void *p) { volatile int seen = *(int *)p; (void)seen; }
static void writes(void *p) { *(int *)p = 1; }
static void frees(void *p) { free(p); }
static void ignores(void *p) { (void)p; }
static void hit(void *p) { hits++; }
static void miss(void *p) { misses++; }
static void looks_at_hits(void *p) { *(int *)p = hits; }
static void hit_through_a_helper(void *p) { hit(p); }
static void writes_its_cell(void *p) { *((struct job *)p)->cell = 1; }
static void private_work(void *p) { int *own = malloc(sizeof *own); if (own) *own = *(int *)p; free(own); }

void two_writers(int *x, int *y) {
    par(writes, x, writes, y);
    par(writes, x, writes, x); // expect: overlap
}

void second_one_writes(int *x) {
    par(reads, x, writes, x); // expect: overlap
}

void mention_does_not_race(int *x) { par(writes, x, ignores, x); }
void private_memory_does_not_race(int *x) { par(private_work, x, private_work, x); }

void kill_races_with_a_read(int *x) {
    par(reads, x, frees, x); // expect: overlap
}

int kill_is_seen_afterwards(int *x, int *y) {
    par(frees, x, writes, y);
    return *y + *x; // expect: use-after-kill
}

void globals(void) {
    int x, y;
    par(hit, NULL, miss, NULL);
    par(looks_at_hits, &x, looks_at_hits, &y);
    par(hit, NULL, looks_at_hits, &x); // expect: overlap
}

void global_behind_a_helper(void) {
    par(hit_through_a_helper, NULL, hit, NULL); // expect: overlap
}

void global_as_an_argument(void) {
    par(hit, NULL, reads, &misses);
    par(hit, NULL, reads, &hits); // expect: overlap
}

void shared_behind_separate_arguments(void) {
    int x = 0, y = 0;
    struct job a = {&x}, b = {&y}, c = {&x};
    par(writes_its_cell, &a, writes_its_cell, &b);
    par(writes_its_cell, &a, writes_its_cell, &c); // expect: overlap
}

void swapped_each_round(int *front, int *back, int rounds) {
    while (rounds--) {
        par(reads, front, writes, back);
        int *t = front;
        front = back;
        back = t;
    }
}

void same_from_the_second_round(int *front, int *back, int rounds) {
    while (rounds--) {
        par(reads, front, writes, back); // expect: overlap
        front = back;
    }
}

static void fill_both(int *a, int *b) { par(writes, a, writes, b); }

void helper_inherits_the_need(int *x, int *y) {
    fill_both(x, y);
    fill_both(y, y); // expect: overlap
}

void declared_reader(void *p) EFFECTS(read(p));
void declared_writer(void *p) EFFECTS(write(p));

void declared_effects(int *x) {
    par(declared_reader, x, declared_reader, x);
    par(declared_reader, x, declared_writer, x); // expect: overlap
}
