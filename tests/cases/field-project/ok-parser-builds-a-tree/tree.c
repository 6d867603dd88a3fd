#include <stdlib.h>
#include "tree.h"

struct tree *tree_new(int op, struct tree *left, struct tree *right)
{
    struct tree *t = malloc(sizeof *t);
    if (!t) {
        tree_free(left);
        tree_free(right);
        return NULL;
    }
    *t = (struct tree){ op, left, right };
    return t;
}

void tree_free(struct tree *t)
{
    while (t) {
        struct tree *right = t->right;
        tree_free(t->left);
        free(t);
        t = right;
    }
}
