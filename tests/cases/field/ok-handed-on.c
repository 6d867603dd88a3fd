/* Ways of handing a resource on that analyzers have mistaken for leaks. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <search.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

struct slot { char *text; int fd; };
struct table { struct slot *slots; int count; struct { struct slot inner[2]; } fixed; };
struct slot *slot_for(int key);
void subscribe(void *context);

void into_the_result_of_a_call(int key) { slot_for(key)->text = strdup("x"); }
void through_a_const_owner(const struct table *t, int i) { t->slots[i].text = strdup("x"); }
void into_a_nested_array(struct table *t, int i) { t->fixed.inner[i & 1].fd = open("/dev/null", O_RDONLY); }
void at_a_computed_offset(void *base, size_t offset) { *(char **)((char *)base + offset) = strdup("x"); }
void through_a_moving_cursor(char ***cursor) { *(*cursor)++ = strdup("x"); }
void *descriptor_as_a_pointer(void) { return (void *)(intptr_t)open("/dev/null", O_RDONLY); }
long pointer_as_a_handle(void) { return (long)malloc(8); }

void stored_before_it_is_filled(struct table *t)
{
    struct slot *s = calloc(1, sizeof *s);
    t->slots = s;
    if (s)
        s->text = strdup("x");
}

void filled_before_it_is_stored(struct table *t)
{
    struct slot s = { strdup("x"), -1 };
    t->slots[t->count++] = s;
}

void into_one_of_two_places(struct slot *a, struct slot *b, int pick)
{
    char **place = pick ? &a->text : &b->text;
    *place = strdup("x");
}

void member_address_is_given_away(void)
{
    struct slot *s = calloc(1, sizeof *s);
    if (s)
        subscribe(&s->fd);
}

int kernel_keeps_the_pointer(int poller, int fd)
{
    struct epoll_event event = { .events = EPOLLIN, .data.ptr = malloc(8) };
    if (epoll_ctl(poller, EPOLL_CTL_ADD, fd, &event) == 0)
        return 0;
    free(event.data.ptr);
    return -1;
}

int compare(const void *a, const void *b);

void search_tree_keeps_the_key(void **root, const char *word)
{
    char *key = strdup(word);
    if (!key)
        return;
    char **found = tsearch(key, root, compare);
    if (!found || *found != key)
        free(key);
}

char *returned_through_a_library_function(const char *text, size_t size)
{
    char *copy = malloc(size);
    return copy ? memcpy(copy, text, size) : NULL;
}

void published_only_by_the_winner(char **shared)
{
    char *mine = malloc(8), *none = NULL;
    if (!__atomic_compare_exchange_n(shared, &none, mine, 0, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE))
        free(mine);
}

void published_by_an_older_builtin(char **shared)
{
    char *mine = malloc(8);
    if (!__sync_bool_compare_and_swap(shared, NULL, mine))
        free(mine);
}

void old_value_is_swapped_out(struct slot *s)
{
    struct slot next = { strdup("x"), -1 }, old = *s;
    *s = next;
    free(old.text);
}

struct node { struct node *next, *parent, *children; };

void child_is_reachable_through_its_parent(struct node *parent)
{
    struct node *n = calloc(1, sizeof *n);
    if (!n)
        return;
    n->parent = parent;
    n->next = n->parent->children;
    n->parent->children = n;
}

void inserted_in_the_middle(struct node **link, int position)
{
    struct node *n = calloc(1, sizeof *n);
    if (!n)
        return;
    while (*link && position-- > 0)
        link = &(*link)->next;
    n->next = *link;
    *link = n;
}
