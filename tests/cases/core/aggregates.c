// Compound literals, designated initialisers, struct copies, arrays and unions.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct pair { char *key, *value; };
struct entry { int id; struct pair pair; };
union slot { char *text; void *any; long number; };
struct variant { int kind; union { char *text; struct { int *items; int count; }; }; unsigned seen : 1; };

void designated_out_of_order(char *key, char *value) {
    struct pair p = {.value = value, .key = key};
    free(p.key);
    value[0] = 0;
    key[0] = 0; // expect: use-after-kill
}

void nested_designator(char *value) {
    struct entry e = {.pair.value = value};
    free(e.pair.key);
    free(e.pair.value);
    free(value); // expect: double-kill
}

void omitted_members_are_null(void) {
    struct pair p = {.key = malloc(8)};
    if (p.value)
        return;
    free(p.key);
}

void initialiser_is_lost(void) {
    struct pair p = {
        .key = malloc(8),
        .value = malloc(8), // expect: leak
    };
    free(p.key);
}

void array_designator(char *a, char *b) {
    char *slots[4] = {[3] = a, [1] = b};
    free(slots[0]);
    free(slots[1]);
    a[0] = 0;
    b[0] = 0; // expect: use-after-kill
}

static void pair_clear(const struct pair *p) { free(p->key); free(p->value); }

void literal_as_an_argument(char *key) {
    pair_clear(&(struct pair){key, malloc(8)});
    key[0] = 0; // expect: use-after-kill
}

void literal_overwrites_the_owner(void) {
    struct pair p = {malloc(8), NULL}; // expect: leak
    p = (struct pair){0};
    pair_clear(&p);
}

void literal_hands_it_to_the_caller(struct pair *out) {
    *out = (struct pair){strdup("k"), strdup("v")};
}

int *literal_is_a_local(void) {
    int *p = (int[]){1, 2, 3};
    return p; // expect: escape
}

void copy_of_a_nested_struct(struct entry *e) {
    struct pair copy = e->pair;
    pair_clear(&copy);
    e->id = 0;
    puts(e->pair.value); // expect: use-after-kill
}

void copy_then_renew_the_original(void) {
    struct pair a = {malloc(8), malloc(8)};
    struct pair b = a;
    a.key = malloc(8);
    a.value = NULL;
    pair_clear(&a);
    pair_clear(&b);
}

void copying_a_struct_mentions_its_members(struct pair *from, struct pair *to) {
    free(from->key);
    *to = *from;
    to->key = NULL;
}

void copying_from_a_freed_struct(struct pair *from, struct pair *to) {
    free(from);
    *to = *from; // expect: use-after-kill
}

void struct_chosen_by_a_condition(struct pair a, struct pair b, int pick) {
    struct pair c = pick ? a : b;
    free(c.key);
    free(a.value);
    free(a.key); // expect: double-kill
}

void elements_are_apart(void) {
    char *grid[2][2] = {{malloc(1), malloc(1)}, {malloc(1), malloc(1)}};
    free(grid[0][0]);
    free(grid[0][1]);
    free(grid[1][0]);
    free(grid[1][1]);
}

void one_element_is_forgotten(void) {
    char *slots[2];
    slots[0] = malloc(8);
    slots[1] = malloc(8); // expect: leak
    free(*slots);
}

void element_by_pointer_arithmetic(char **slots) {
    free(*(slots + 2));
    free(slots[1]);
    free(slots[2]); // expect: double-kill
}

void same_variable_index(char **slots, int i) {
    free(slots[i]);
    slots[i][0] = 0; // expect: use-after-kill
}

void index_moves_on(char **slots, int i) {
    free(slots[i]);
    i++;
    free(slots[i]);
}

void array_of_structs(struct pair *pairs) {
    free(pairs[0].value);
    free(pairs[1].key);
    free(pairs->key);
    free(pairs->value); // expect: double-kill
}

void union_members_share_storage(void) {
    union slot s;
    s.text = malloc(8);
    free(s.any);
    free(s.text); // expect: double-kill
}

void union_overwritten_by_a_number(void) {
    union slot s;
    s.text = malloc(8); // expect: leak
    s.number = 0;
}

void anonymous_members(struct variant *v) {
    free(v->items);
    v->count = 0;
    v->seen = 1;
    v->items[0] = 0; // expect: use-after-kill
}

void bit_field_of_a_freed_struct(struct variant *v) {
    free(v);
    v->seen = 0; // expect: use-after-kill
}
