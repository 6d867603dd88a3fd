/* The summary of a syntax tree's destructor never settles, and still says that it frees the node. */
#include <stdlib.h>

struct field { struct field *next; char *name; struct node *value; };
struct node {
    int kind;
    union {
        char *text;
        struct { char *op; struct node *left, *right; } binary;
        struct { struct node *test, *then, *otherwise; } choice;
        struct { struct node *callee; struct field *arguments; } call;
        struct { char *type; struct node *operand; } cast;
    };
};

void node_free(struct node *n)
{
    if (!n)
        return;
    switch (n->kind) {
    case 0:
        free(n->text);
        break;
    case 1:
        free(n->binary.op);
        node_free(n->binary.left);
        node_free(n->binary.right);
        break;
    case 2:
        node_free(n->choice.test);
        node_free(n->choice.then);
        node_free(n->choice.otherwise);
        break;
    case 3:
        node_free(n->call.callee);
        while (n->call.arguments) {
            struct field *f = n->call.arguments;
            n->call.arguments = f->next;
            node_free(f->value);
            free(f->name);
            free(f);
        }
        break;
    case 4:
        free(n->cast.type);
        node_free(n->cast.operand);
        break;
    }
    free(n);
}

int read_after_it(struct node *n)
{
    node_free(n);
    return n->kind; // expect: use-after-kill
}

void freed_twice(struct node *n)
{
    node_free(n);
    node_free(n); // expect: double-kill
}

void children_go_with_it(void)
{
    struct node *n = calloc(1, sizeof *n);
    if (!n)
        return;
    n->kind = 1;
    n->binary.left = calloc(1, sizeof *n);
    node_free(n);
    node_free(NULL);
}
