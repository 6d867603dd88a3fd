// Loops reach a fixed point, and the newest allocation of a site stays apart from older ones.
#include <stdlib.h>
#include <string.h>

struct node { struct node *next; int value; };
int more(void);

void fresh_each_round(void) {
    while (more()) {
        char *p = malloc(8);
        if (!p)
            break;
        p[0] = 0;
        free(p);
    }
}

void previous_is_freed_one_round_late(void) {
    char *previous = NULL;
    while (more()) {
        char *current = calloc(1, 8);
        if (previous && current)
            current[0] = previous[0];
        free(previous);
        previous = current;
    }
    free(previous);
}

void previous_is_already_freed(void) {
    char *previous = NULL;
    while (more()) {
        char *current = calloc(1, 8);
        if (!current)
            return;
        if (previous)
            current[0] = previous[0]; // expect: use-after-kill
        previous = current;
        free(current);
    }
}

void only_the_last_is_freed(void) {
    char *p = NULL;
    while (more())
        p = malloc(8); // expect: leak
    free(p);
}

void freed_in_every_round(char *p) {
    while (more())
        free(p); // expect: double-kill
}

void used_in_the_next_round(char *p) {
    while (more()) {
        p[0]++; // expect: use-after-kill
        if (more())
            free(p);
    }
}

void freed_and_left(char *p) {
    while (more()) {
        p[0]++;
        if (more()) {
            free(p);
            break;
        }
    }
}

void loop_may_not_run(int rounds) {
    char *p = malloc(8); // expect: leak
    for (int i = 0; i < rounds; i++) {
        free(p);
        p = NULL;
    }
}

void double_buffering(void) {
    char *front = malloc(8), *back = malloc(8);
    while (more()) {
        char *swap = front;
        front = back;
        back = swap;
    }
    free(front);
    free(back);
}

void alias_arrives_in_the_third_round(char *p, char *a, char *b, char *c) {
    while (more()) {
        c = b;
        b = a;
        a = p;
    }
    free(p);
    c[0] = 0; // expect: use-after-kill
}

int list_built_and_freed(void) {
    struct node *head = NULL;
    int sum = 0;
    while (more()) {
        struct node *n = malloc(sizeof *n);
        if (!n)
            break;
        *n = (struct node){head, 1};
        head = n;
    }
    while (head) {
        struct node *next = head->next;
        sum += head->value;
        free(head);
        head = next;
    }
    return sum;
}

void list_built_and_dropped(void) {
    struct node *head = NULL;
    while (more()) {
        struct node *n = malloc(sizeof *n); // expect: leak
        if (!n)
            break;
        n->next = head;
        head = n;
    }
}
