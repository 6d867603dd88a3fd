// A mistake that breaks two rules at one place gets the finding that names it best.
#include <capstate.h>
#include <stdlib.h>

typedef struct list list;
typedef struct cursor cursor;
list *list_new(void) FRESH(return);
void list_free(list *l) KILL(l);
cursor *list_first(list *l) REACHES(return, l);
void list_erase(list *l, cursor *c) FROM(c, l);

void scoped_value_is_stored(list *l, cursor **out) SCOPED(l) {
    *out = list_first(l); // expect: escape
}

void cursor_is_dead_and_foreign(void) {
    list *l = list_new();
    cursor *c = list_first(l);
    list_free(l);
    l = list_new();
    list_erase(l, c); // expect: use-after-kill
    list_free(l);
}

void both(void (*f)(void *), void *a, void (*g)(void *), void *b) PARALLEL(f(a), g(b));
static void load(void *cell) { volatile int value = *(int *)cell; }

void freed_beside_a_read(int *cell) {
    both(free, cell, load, cell); // expect: overlap
}
