// A list of strings, each either lent to it or given to it.
#pragma once
#include <capstate.h>

typedef struct list list;

list *list_new(void) FRESH(return) KILLED_BY(return, list_free);
void list_lend(list *l, const char *item) HOLDS(l, item);
void list_give(list *l, char *item) OWNS(l, item);
int list_length(const list *l) EFFECTS(read(l));
const char *list_at(const list *l, int index) SAME(return, deep(l));
void list_print(const list *l) EFFECTS(read(l), read(deep(l)), io);
// Frees the list and what it was given.
void list_free(list *l) KILL(l);
