/* A circular list with container_of, and the common hand-written lists, tables and trees. */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#define container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))
struct ring { struct ring *next, *prev; };
struct timer { long due; struct ring link; };

static void ring_add(struct ring *head, struct ring *n)
{
    n->next = head;
    n->prev = head->prev;
    head->prev->next = n;
    head->prev = n;
}

static void ring_del(struct ring *n)
{
    n->prev->next = n->next;
    n->next->prev = n->prev;
}

int timer_add(struct ring *head, long due)
{
    struct timer *t = malloc(sizeof *t);
    if (!t)
        return -1;
    t->due = due;
    ring_add(head, &t->link);
    return 0;
}

void timers_expire(struct ring *head, long now)
{
    for (struct ring *at = head->next, *next = at->next; at != head; at = next, next = at->next) {
        struct timer *t = container_of(at, struct timer, link);
        if (t->due <= now) {
            ring_del(at);
            free(t);
        }
    }
}

void timers_clear(struct ring *head)
{
    while (head->next != head) {
        struct timer *t = container_of(head->next, struct timer, link);
        ring_del(&t->link);
        free(t);
    }
}

struct ring *timer_as_link(void)
{
    struct timer *t = calloc(1, sizeof *t);
    return t ? &t->link : NULL;
}

void round_trip_through_the_member(void)
{
    struct ring *link = timer_as_link();
    if (link)
        free(container_of(link, struct timer, link));
}

struct node { struct node *next; char *key; };

void remove_through_the_link(struct node **link, const char *key)
{
    while (*link) {
        struct node *n = *link;
        if (strcmp(n->key, key) == 0) {
            *link = n->next;
            free(n->key);
            free(n);
        } else {
            link = &n->next;
        }
    }
}

struct node *remove_with_a_trailing_pointer(struct node *head, char first)
{
    struct node *previous = NULL, *n = head;
    while (n) {
        struct node *next = n->next;
        if (n->key[0] == first) {
            if (previous)
                previous->next = next;
            else
                head = next;
            free(n);
        } else {
            previous = n;
        }
        n = next;
    }
    return head;
}

struct node *append_through_a_tail_pointer(int count)
{
    struct node *head = NULL, **tail = &head;
    while (count-- > 0 && (*tail = calloc(1, sizeof **tail)))
        tail = &(*tail)->next;
    return head;
}

struct node *append_after_a_dummy_head(int count)
{
    struct node dummy = { 0 }, *last = &dummy;
    for (int i = 0; i < count; i++) {
        struct node *n = calloc(1, sizeof *n);
        if (!n)
            break;
        last = last->next = n;
    }
    return dummy.next;
}

struct node *append_with_first_and_last(int count)
{
    struct node *first = NULL, *last = NULL;
    while (count-- > 0) {
        struct node *n = calloc(1, sizeof *n);
        if (!n)
            break;
        if (last)
            last->next = n;
        else
            first = n;
        last = n;
    }
    return first;
}

struct table { struct node **buckets; size_t size; };

int rehash(struct table *t)
{
    size_t size = t->size * 2;
    struct node **buckets = calloc(size, sizeof *buckets);
    if (!buckets)
        return -1;
    for (size_t i = 0; i < t->size; i++)
        for (struct node *n = t->buckets[i], *next; n; n = next) {
            next = n->next;
            n->next = buckets[n->key[0] % size];
            buckets[n->key[0] % size] = n;
        }
    free(t->buckets);
    t->buckets = buckets;
    t->size = size;
    return 0;
}

struct tree { struct tree *left, *right; int key; };

struct tree *tree_remove(struct tree *t, int key)
{
    if (!t)
        return NULL;
    if (key < t->key) {
        t->left = tree_remove(t->left, key);
    } else if (key > t->key) {
        t->right = tree_remove(t->right, key);
    } else if (!t->left || !t->right) {
        struct tree *child = t->left ? t->left : t->right;
        free(t);
        return child;
    } else {
        struct tree *least = t->right;
        while (least->left)
            least = least->left;
        t->key = least->key;
        t->right = tree_remove(t->right, least->key);
    }
    return t;
}
