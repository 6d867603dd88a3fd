// A loop that drains a list ends only because something does update its head.
#include <stdlib.h>

struct node {
    struct node *next;
};
struct list {
    struct node *first;
};

void drain(struct list *list, struct list *same) {
    while (list->first) {
        struct node *node = list->first;
        same->first = node->next; // possible: use-after-kill
        free(node);
    }
}

void drain_in_sight(struct list *list) {
    while (list->first) {
        struct node *node = list->first;
        list->first = node->next;
        free(node);
    }
}

void step_after_the_release(struct list *list) {
    for (struct node *node = list->first; node; node = node->next) // expect: use-after-kill
        free(node);
}
