/* Mistakes with container_of and with hand-written lists. */
#include <stddef.h>
#include <stdlib.h>

#define container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))
struct ring { struct ring *next, *prev; };
struct timer { long due; struct ring link; };

static void ring_del(struct ring *n)
{
    n->prev->next = n->next;
    n->next->prev = n->prev;
}

static void timer_free(struct ring *link) { free(container_of(link, struct timer, link)); }

void unlinked_after_the_free(struct timer *t)
{
    free(t);
    ring_del(&t->link); // expect: use-after-kill
}

long container_freed_through_its_member(struct timer *t)
{
    timer_free(&t->link);
    return t->due; // expect: use-after-kill
}

void walk_without_saving_next(struct ring *head)
{
    for (struct ring *at = head->next; at != head; at = at->next) // expect: use-after-kill
        timer_free(at);
}

void member_freed_instead_of_the_container(void)
{
    struct timer *t = calloc(1, sizeof *t);
    if (!t)
        return;
    struct ring *link = &t->link;
    free(link); // expect: invalid-kill
}

struct node { struct node *next; int key; };

void link_is_advanced_into_the_freed_node(struct node **link, int key)
{
    struct node *n;
    while ((n = *link) != NULL) { // expect: use-after-kill
        if (n->key == key) {
            *link = n->next;
            free(n);
        }
        link = &n->next;
    }
}

void trailing_pointer_follows_the_freed_node(struct node *head, int key)
{
    struct node *previous = head;
    for (struct node *n = head->next, *next; n; previous = n, n = next) {
        next = n->next;
        if (n->key == key) {
            previous->next = next; // expect: use-after-kill
            free(n);
        }
    }
}

struct stack { struct node *top; };

static void stack_pop(struct stack *s)
{
    struct node *n = s->top;
    s->top = n->next;
    free(n);
}

int peeked_then_popped(struct stack *s)
{
    struct node *top = s->top;
    stack_pop(s);
    return top->key; // expect: use-after-kill
}

struct node *head_by_value_is_not_updated(struct node *head, int key)
{
    if (head && head->key == key)
        free(head);
    return head; // expect: use-after-kill
}

void pushed_on_a_copy_of_the_head(struct node *head, int key)
{
    struct node *n = malloc(sizeof *n); // expect: leak
    if (!n)
        return;
    n->key = key;
    n->next = head;
    head = n;
}

struct node *partial_list_is_dropped(int count)
{
    struct node *head = NULL;
    for (int i = 0; i < count; i++) {
        struct node *n = malloc(sizeof *n); // expect: leak
        if (!n)
            return NULL;
        *n = (struct node){ head, i };
        head = n;
    }
    return head;
}
