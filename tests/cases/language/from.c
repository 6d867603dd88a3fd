// FROM: a value must have been derived from this very owner.
#include <capstate.h>

typedef struct list list;
typedef struct link link;

list *list_new(void) FRESH(return);
void list_free(list *l) KILL(l);
link *list_find(list *l, int key) REACHES(return, l);
void list_move_to_front(list *l, link *at) FROM(at, l) EFFECTS(write(l), write(at));
int link_value(const link *at) EFFECTS(read(at));

void own_link(void) {
    list *a = list_new(), *b = list_new();
    list_move_to_front(a, list_find(a, 1));
    list_move_to_front(b, list_find(b, 1));
    list_free(a);
    list_free(b);
}

void foreign_link(void) {
    list *a = list_new(), *b = list_new();
    list_move_to_front(a, list_find(b, 1)); // expect: wrong-owner
    list_free(a);
    list_free(b);
}

void alias_of_the_owner(list *a) {
    list *same = a;
    link *at = list_find(same, 1), *copy = at;
    list_move_to_front(a, copy);
}

void variable_now_names_another_owner(list *a, list *b) {
    link *at = list_find(a, 1);
    a = b;
    list_move_to_front(a, at); // expect: wrong-owner
}

void foreign_on_one_path(list *a, list *b, int pick) {
    link *at = list_find(pick ? a : b, 1);
    list_move_to_front(a, at); // expect: wrong-owner
}

void owner_chosen_once(list *a, list *b, int pick) {
    list *chosen = pick ? a : b;
    list_move_to_front(chosen, list_find(chosen, 1));
}

void own_link_each_round(list **lists, int count) {
    for (int i = 0; i < count; i++) {
        list *l = lists[i];
        list_move_to_front(l, list_find(l, i));
    }
}

void foreign_from_the_second_round(list *a, list *b, int count) {
    link *at = list_find(a, 0);
    for (int i = 0; i < count; i++) {
        list_move_to_front(a, at); // expect: wrong-owner
        at = list_find(b, i);
    }
}

static link *first(list *l) { return list_find(l, 0); }
static void promote(list *l, link *at) { list_move_to_front(l, at); }

void own_link_through_helpers(list *a) {
    promote(a, first(a));
}

void foreign_link_from_a_helper(void) {
    list *a = list_new(), *b = list_new();
    list_move_to_front(a, first(b)); // expect: wrong-owner
    list_free(a);
    list_free(b);
}

void foreign_link_into_a_helper(list *a, list *b) {
    promote(a, list_find(b, 1)); // expect: wrong-owner
}

void declared_and_passed_on(list *l, link *at) FROM(at, l) { list_move_to_front(l, at); }

struct place { list *in; link *at; };

void kept_together_in_a_struct(list *a, list *b) {
    struct place here = {a, list_find(a, 1)}, there = {b, list_find(b, 1)};
    list_move_to_front(here.in, here.at);
    list_move_to_front(here.in, there.at); // expect: wrong-owner
}

int link_dies_with_its_list(void) {
    list *a = list_new();
    link *at = first(a);
    list_free(a);
    return link_value(at); // expect: use-after-kill
}
