#include "analysis/contracts/syntax/node.h"

#include <string.h>

bool node_is_name(const Node *node, const char *name) {
    return node->kind == NODE_NAME && !node->first && strcmp(node->name, name) == 0;
}

bool node_equal(const Node *a, const Node *b) {
    if (a->kind != b->kind || a->number != b->number || a->name != b->name || a->count != b->count)
        return false;
    for (a = a->first, b = b->first; a && b; a = a->next, b = b->next)
        if (!node_equal(a, b))
            return false;
    return true;
}

void node_add(Node *parent, Node *child) {
    *(parent->last ? &parent->last->next : &parent->first) = child;
    parent->last = child;
    parent->count++;
    if (child->height >= parent->height)
        parent->height = child->height + 1;
}

bool node_has_form(const Node *list, FormRole role, uint32_t value) {
    for (const Node *clause = list->first; clause; clause = clause->next)
        if (clause->form->role == role && clause->form->value == value)
            return true;
    return false;
}

bool node_is_operator(const Node *node, NodeKind kind, int token) {
    return node->kind == kind && node->number == token;
}
