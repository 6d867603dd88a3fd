// What a box may own, and how long that lives.
#include <capstate.h>
#include <stdio.h>
#include <string.h>

typedef struct box box;
box *box_new(void) FRESH(return);
void box_give(box *b, char *item) OWNS(b, item);
char *box_peek(box *b) SAME(return, deep(b));
void box_clear(box *b) KILL(deep(b));
void box_free(box *b) KILL(b);

void emptied_and_filled_again(box *b) {
    box_give(b, strdup("old"));
    box_clear(b);
    box_give(b, strdup("new"));
    puts(box_peek(b));
}

void two_owners(box *left, box *right) {
    char *item = strdup("shared");
    box_give(left, item);
    box_give(right, item); // expect: invalid-kill
}

void an_owner_for_the_stack(void) {
    box *b = box_new();
    char item[4] = "own";
    box_give(b, item); // expect: invalid-kill
    box_free(b);
}

static void add_default(box *b) { box_give(b, strdup("default")); }

char *what_a_helper_gave_dies_with_the_box(void) {
    box *b = box_new();
    add_default(b);
    char *item = box_peek(b);
    box_free(b);
    return item; // expect: use-after-kill
}
