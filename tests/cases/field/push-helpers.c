/* What a helper puts into an array is followed from there. */
#include <stdlib.h>
#include <string.h>

struct vec { char **at; size_t used, room; };

static void push(struct vec *v, char *item)
{
    if (v->used == v->room) {
        v->room = v->room ? v->room * 2 : 4;
        v->at = realloc(v->at, v->room * sizeof *v->at);
        if (!v->at)
            abort();
    }
    v->at[v->used++] = item;
}

static void vec_free(struct vec *v)
{
    for (size_t i = 0; i < v->used; i++)
        free(v->at[i]);
    free(v->at);
}

void items_are_freed_with_the_array(const char *const *words, int count)
{
    struct vec v = { 0 };
    push(&v, strdup("first"));
    for (int i = 0; i < count; i++)
        push(&v, strdup(words[i]));
    vec_free(&v);
}

void item_goes_to_the_callers_array(struct vec *v)
{
    push(v, strdup("a"));
}

void only_the_array_is_freed(void)
{
    struct vec v = { 0 };
    push(&v, strdup("a")); // expect: leak
    free(v.at);
}

struct ring { int *slot[8]; int used; };

static void offer(struct ring *r, int *item) { r->slot[r->used++] = item; }

void local_is_left_in_the_callers_array(struct ring *r)
{
    int item = 0;
    offer(r, &item); // expect: escape
}
