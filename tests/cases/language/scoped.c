// SCOPED: nothing that reaches the argument outlives the call.
#include <capstate.h>
#include <stdlib.h>
#include <string.h>

struct row { int id; char name[16]; };
struct cache { const struct row *last; const char *name; };
typedef struct bag bag;
void bag_add(bag *b, const void *item) HOLDS(b, item);
const char *row_label(const struct row *r) REACHES(return, r);
const struct row *remembered;
int total;

void copies_what_it_needs(const struct row *r, struct row *out, char **name) SCOPED(r) {
    *out = *r;
    *name = strdup(r->name);
    total += r->id;
}

int kept_in_locals(const struct row *r) SCOPED(r) {
    struct cache c = {r, r->name};
    return c.last->id;
}

const struct row *returned(const struct row *r) SCOPED(r) {
    const struct row *alias = r;
    return alias; // expect: escape
}

void stored_through_another_parameter(const struct row *r, struct cache *c) SCOPED(r) {
    c->last = r; // expect: escape
}

void pointer_into_it_is_stored(const struct row *r, struct cache *c) SCOPED(r) {
    c->name = r->name; // expect: escape
}

void stored_in_a_static(const struct row *r) SCOPED(r) {
    static const struct row *previous;
    previous = r; // expect: escape
}

const char *view_is_returned(const struct row *r) SCOPED(r) {
    return row_label(r); // expect: escape
}

void put_in_the_callers_box(const struct row *r, bag *b) SCOPED(r) {
    bag_add(b, r); // expect: escape
}

void only_the_other_is_stored(const struct row *r, const struct row *other) SCOPED(r) {
    if (r->id < other->id)
        remembered = other;
}

void reaches_the_store_in_the_second_round(const struct row *r, const struct row *at, int rounds) SCOPED(r) {
    while (rounds--) {
        remembered = at; // expect: escape
        at = r;
    }
}

static void remember(const struct row *r) { remembered = r; }
static void count(const struct row *r) { total += r->id; }

void helper_only_reads(const struct row *r) SCOPED(r) { count(r); }

void helper_stores(const struct row *r) SCOPED(r) {
    remember(r); // expect: escape
}

typedef void (*visitor)(const struct row *r, void *context) SCOPED(r);
void each_row(visitor visit, void *context);
void with_row(void (*use)(const struct row *r) SCOPED(r));

static void sums(const struct row *r, void *context) { *(int *)context += r->id; }
static void keeps_in_the_context(const struct row *r, void *context) { ((struct cache *)context)->last = r; }
static void keeps_through_a_helper(const struct row *r, void *context) { remember(r); }

void callbacks(int *sum, struct cache *c) {
    each_row(sums, sum);
    each_row(keeps_in_the_context, c); // expect: escape
    each_row(&keeps_through_a_helper, NULL); // expect: escape
    with_row(count);
    with_row(remember); // expect: escape
}

void lends(char *p) SCOPED(p);

void scoped_argument_is_still_owed(void) {
    char *p = malloc(8); // expect: leak
    lends(p);
}
