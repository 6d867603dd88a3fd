/* The last pointer to a block is overwritten inside a helper. */
#include <stdlib.h>
#include <string.h>

struct config { char *name; int port; };

static int set_name(struct config *c, const char *text)
{
    char *copy = strdup(text);
    if (!copy)
        return -1;
    c->name = copy;
    return 0;
}

void setter_that_can_fail(void)
{
    struct config c = { strdup("default"), 0 }; // expect: leak
    set_name(&c, "other");
    free(c.name);
}

void setter_called_twice(void)
{
    struct config c = { 0 };
    set_name(&c, "first"); // expect: leak
    set_name(&c, "second");
    free(c.name);
}

static void set_option(struct config *c, const char *key, const char *value)
{
    if (strcmp(key, "name") == 0)
        c->name = strdup(value);
    else
        c->port = atoi(value);
}

void only_one_key_overwrites(const char *key, const char *value)
{
    struct config c = { strdup("default"), 0 }; // expect: leak
    set_option(&c, key, value);
    free(c.name);
}

struct numbers { int *at; size_t count, room; };

static int grow(struct numbers *v)
{
    int *larger = malloc(2 * v->room * sizeof *larger);
    if (!larger)
        return -1;
    memcpy(larger, v->at, v->count * sizeof *larger);
    v->at = larger;
    v->room *= 2;
    return 0;
}

int growth_forgets_the_old_array(void)
{
    struct numbers v = { malloc(4 * sizeof(int)), 0, 4 }; // expect: leak
    if (!v.at)
        return -1;
    int status = grow(&v);
    free(v.at);
    return status;
}

struct node { struct node *next; int value; };

static int push(struct node **top, int value)
{
    struct node *n = malloc(sizeof *n);
    if (!n)
        return -1;
    *n = (struct node){ *top, value };
    *top = n;
    return 0;
}

static int pop(struct node **top)
{
    struct node *n = *top;
    if (!n)
        return -1;
    *top = n->next;
    return n->value;
}

int pop_drops_the_node(void)
{
    struct node *top = NULL;
    if (push(&top, 1)) // expect: leak
        return -1;
    return pop(&top);
}
