// A function converted to an annotated function-pointer type must fit it, and calls go by the type.
#include "file.h"
#include <stdlib.h>

typedef void (*closer)(file *f) CAP(f, Open -> Closed);
typedef void (*destructor)(void *p) KILL(p);
typedef void *(*maker)(size_t size) FRESH(return);
typedef int (*measure)(const int *p) EFFECTS(read(p));
struct ops { void (*start)(file *f) CAP(f, Closed -> Open); };

void on_close(closer c);
void on_destroy(destructor d);
void on_make(maker m);
void on_measure(measure m);
void on_write(void (*write)(file *f) CAP(f, Open));

int calls;
static void flush_and_close(file *f) { file_write(f, "x"); file_close(f); }
static void only_writes(file *f) { file_write(f, "x"); }
static void closes_and_frees(file *f) { file_close(f); file_free(f); }
static void does_nothing(file *f) { (void)f; }
static void wipes_and_frees(void *p) { *(char *)p = 0; free(p); }
static void only_wipes(void *p) { *(char *)p = 0; }
static void *zeroed(size_t size) { return calloc(1, size); }
static void *recycled(size_t size) { static char block[64]; return block; }
static int doubled(const int *p) { return *p * 2; }
static int constant(const int *p) { return 1; }
static int counted(const int *p) { calls++; return *p; }

void fitting(void) {
    on_close(file_close);
    on_close(flush_and_close);
    on_close(NULL);
    on_destroy(free);
    on_destroy(wipes_and_frees);
    on_make(malloc);
    on_make(zeroed);
    on_measure(doubled);
    on_measure(constant);
    on_write(only_writes);
    on_write(does_nothing);
}

void not_fitting(void) {
    on_close(file_open); // expect: contract
    on_close(only_writes); // expect: contract
    on_close(closes_and_frees); // expect: contract
    on_destroy(only_wipes); // expect: contract
    on_make(recycled); // expect: contract
    on_measure(counted); // expect: contract
    on_write(flush_and_close); // expect: contract
}

void converted_by_assignment(struct ops *ops) {
    ops->start = file_open;
    ops->start = file_close; // expect: contract
}

void converted_by_initialisation(void) {
    closer good = flush_and_close;
    closer bad = does_nothing; // expect: contract
    on_close(good);
}

const struct ops good_ops = {.start = file_open};
const struct ops bad_ops = {.start = only_writes}; // expect: contract

void call_goes_by_the_type(const struct ops *ops, closer stop) {
    file *f = file_new("a");
    ops->start(f);
    stop(f);
    stop(f); // expect: wrong-state
    file_free(f);
}

void made_through_a_pointer(maker make, destructor destroy) {
    destroy(make(8));
    make(8); // expect: leak
}

void destroyed_in_a_loop(destructor destroy, char *p, int rounds) {
    while (rounds--)
        destroy(p); // expect: double-kill
}

static void dispose(destructor destroy, void *p) { destroy(p); }

char destroyed_by_a_helper(destructor destroy, char *p) {
    dispose(destroy, p);
    return p[0]; // expect: use-after-kill
}
