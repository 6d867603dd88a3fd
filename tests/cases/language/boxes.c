// deep(), HOLDS, OWNS and SAME: through aliases, loops and helpers.
#include <capstate.h>
#include <stdlib.h>
#include <string.h>

typedef struct box box;
box *box_new(void) FRESH(return);
void box_free(box *b) KILL(b);
void box_destroy(box *b) KILL(deep(b)) KILL(b);
void box_lend(box *b, void *item) HOLDS(b, item);
void box_give(box *b, void *item) OWNS(b, item);
int box_try_give(box *b, void *item) WHEN(return == 0, OWNS(b, item));
void *box_get(const box *b) SAME(return, deep(b));
void box_peek(const box *b, void **out) SAME(*out, deep(b));
int box_count(const box *b) EFFECTS(read(b));
int box_sum(const box *b) EFFECTS(read(b), read(deep(b)));
void box_free_items(box *b) KILL(deep(b));

char what_comes_out_went_in(char *item) {
    box *b = box_new(), *alias = b;
    box_lend(alias, item);
    char *out = box_get(b);
    box_free(b);
    free(item);
    return out[0]; // expect: use-after-kill
}

char killing_what_came_out(char *item) {
    box *b = box_new();
    void *out;
    box_lend(b, item);
    box_peek(b, &out);
    free(out);
    box_count(b);
    box_free(b);
    return item[0]; // expect: use-after-kill
}

void boxes_are_apart(char *x, char *y) {
    box *a = box_new(), *b = box_new();
    box_lend(a, x);
    box_lend(b, y);
    free(x);
    box_sum(b);
    box_free(a);
    box_free(b);
}

void one_item_in_two_boxes(box *a, box *b, char *item) {
    box_lend(a, item);
    box_lend(b, item);
    box_free_items(a);
    box_count(b);
    box_sum(b); // expect: use-after-kill
}

void other_item_is_untouched(box *b, char *x, char *y) {
    box_lend(b, x);
    box_lend(b, y);
    free(x);
    y[0] = 0;
}

void deep_kill_pays_the_debt(void) {
    box *b = box_new();
    box_lend(b, strdup("x"));
    box_destroy(b);
}

void deep_kill_then_free(box *b) {
    char *item = strdup("x");
    box_lend(b, item);
    box_free_items(b);
    free(item); // expect: double-kill
}

void refilled_after_a_deep_kill(void) {
    box *b = box_new();
    box_lend(b, strdup("x"));
    box_free_items(b);
    char *item = strdup("y");
    box_lend(b, item);
    free(item);
    box_free(b);
}

void owned_item_is_freed_by_hand(box *b) {
    char *item = strdup("x"), *alias = item;
    box_give(b, item);
    free(alias); // expect: invalid-kill
}

char fetched_item_dies_with_its_owner(void) {
    box *b = box_new();
    box_give(b, strdup("x"));
    char *out = box_get(b);
    box_free(b);
    return out[0]; // expect: use-after-kill
}

char box_in_a_box(void) {
    box *outer = box_new(), *inner = box_new();
    char *item = strdup("x");
    box_give(inner, item);
    box_give(outer, inner);
    box_count(inner);
    box_free(outer);
    return item[0]; // expect: use-after-kill
}

void deep_goes_all_the_way(box *outer, box *inner, char *item) {
    box_lend(inner, item);
    box_lend(outer, inner);
    free(item);
    box_count(inner);
    box_sum(outer); // expect: use-after-kill
}

void refused_item_is_freed(box *b) {
    char *item = strdup("x");
    if (box_try_give(b, item) != 0)
        free(item);
}

int refused_item_is_lost(box *b) {
    char *item = strdup("x"); // expect: leak
    return box_try_give(b, item);
}

void given_in_a_loop(int count) {
    box *b = box_new();
    while (count--)
        box_give(b, strdup("x"));
    box_sum(b);
    box_free(b);
}

void lent_in_a_loop(int count) {
    box *b = box_new();
    while (count--)
        box_lend(b, strdup("x")); // expect: leak
    box_free(b);
}

void freed_in_the_loop_that_lends(int count) {
    box *b = box_new();
    while (count--) {
        char *item = strdup("x");
        box_lend(b, item);
        free(item);
    }
    box_sum(b); // expect: use-after-kill
    box_free(b);
}

static void lend(box *b, char *item) { box_lend(b, item); }
static void give(box *b, char *item) { box_give(b, item); }
static char *first(box *b) { return box_get(b); }
static int sum(box *b) { return box_sum(b); }
static int count(box *b) { return box_count(b); }
static box *box_of(char *item) { box *b = box_new(); box_give(b, item); return b; }

void helper_lends(box *b, char *item) {
    lend(b, item);
    free(item);
    count(b);
    sum(b); // expect: use-after-kill
}

void helper_gives(box *b) {
    char *item = strdup("x");
    give(b, item);
    free(item); // expect: invalid-kill
}

char helper_fetches(box *b, char *item) {
    lend(b, item);
    char *out = first(b);
    free(item);
    return out[0]; // expect: use-after-kill
}

char helper_builds_the_owner(void) {
    char *item = strdup("x");
    box *b = box_of(item);
    char c = item[0];
    box_free(b);
    return c + item[0]; // expect: use-after-kill
}
