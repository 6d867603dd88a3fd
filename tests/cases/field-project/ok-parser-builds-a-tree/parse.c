#include <stddef.h>
#include "tree.h"

static struct tree *sum(const char **at);

static struct tree *atom(const char **at)
{
    int c = *(*at)++;
    if (c != '(')
        return c ? tree_new(c, NULL, NULL) : NULL;
    struct tree *inner = sum(at);
    if (inner && *(*at)++ != ')') {
        tree_free(inner);
        return NULL;
    }
    return inner;
}

static struct tree *sum(const char **at)
{
    struct tree *left = atom(at);
    while (left && **at == '+') {
        ++*at;
        struct tree *right = atom(at);
        if (!right) {
            tree_free(left);
            return NULL;
        }
        left = tree_new('+', left, right);
    }
    return left;
}

int is_valid(const char *text)
{
    struct tree *t = sum(&text);
    int valid = t && !*text;
    tree_free(t);
    return valid;
}
