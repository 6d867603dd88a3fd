/* Helpers that store to a place that owns a block, and lose nothing. */
#include <stdlib.h>
#include <string.h>

struct config { char *name; int has_name; char *previous; };

static int replace(struct config *c, const char *text)
{
    char *copy = strdup(text);
    if (!copy)
        return -1;
    free(c->name);
    c->name = copy;
    return 0;
}

static int fill_if_null(struct config *c)
{
    if (!c->name && !(c->name = strdup("default")))
        return -1;
    return 0;
}

static int fill_if_unset(struct config *c)
{
    if (c->has_name)
        return 0;
    c->name = strdup("default");
    c->has_name = 1;
    return c->name ? 0 : -1;
}

static int shift(struct config *c, const char *text)
{
    char *copy = strdup(text);
    if (!copy)
        return -1;
    c->previous = c->name;
    c->name = copy;
    return 0;
}

static char *take(struct config *c)
{
    char *name = c->name;
    c->name = NULL;
    return name;
}

void each_helper_in_turn(const char *text)
{
    struct config c = { strdup(text), 1, NULL };
    replace(&c, text);
    fill_if_null(&c);
    fill_if_unset(&c);
    shift(&c, text);
    free(take(&c));
    free(c.previous);
}

void filled_once_in_a_loop(int rounds)
{
    struct config c = { 0 };
    for (int i = 0; i < rounds; i++)
        fill_if_unset(&c);
    free(c.name);
}

static int adopt(struct config *c, char *name)
{
    if (!c || !name)
        return -1;
    free(c->name);
    c->name = name;
    return 0;
}

void setter_refuses_either_null(struct config *given, const char *text)
{
    struct config c = { 0 };
    adopt(&c, strdup(text));
    free(c.name);
    adopt(given, strdup(text));
}
