#include "list.h"

#include <stdio.h>
#include <stdlib.h>

enum { ROOM = 16 };

struct list {
    const char *items[ROOM];
    char *given[ROOM];
    int length;
};

list *list_new(void) {
    list *l = calloc(1, sizeof *l);
    if (!l)
        abort();
    return l;
}

void list_lend(list *l, const char *item) {
    if (l->length == ROOM)
        abort();
    l->items[l->length++] = item;
}

void list_give(list *l, char *item) {
    list_lend(l, item);
    l->given[l->length - 1] = item;
}

int list_length(const list *l) {
    return l->length;
}

const char *list_at(const list *l, int index) {
    return l->items[index];
}

void list_print(const list *l) {
    for (int i = 0; i < l->length; i++)
        printf("%d. %s\n", i + 1, l->items[i]);
}

void list_free(list *l) {
    for (int i = 0; i < l->length; i++)
        free(l->given[i]);
    free(l);
}
