#include "analysis/contracts/bind/bind_constant.h"

#include "analysis/contracts/syntax/lexer.h"

static bool fold(int token, uint32_t left, uint32_t right, int32_t *value) {
    switch (token) {
    case '+':
        *value = (int32_t)(left + right);
        return true;
    case '-':
        *value = (int32_t)(left - right);
        return true;
    case '|':
        *value = (int32_t)(left | right);
        return true;
    case '&':
        *value = (int32_t)(left & right);
        return true;
    case TOKEN_SHIFT:
        *value = (int32_t)(left << (right & 31));
        return right < 32;
    default:
        return false;
    }
}

bool bind_constant_try(Binder *binder, const Node *node, int32_t *value) {
    int32_t left = 0;
    int32_t right = 0;
    *value = node->number;
    if (node->kind == NODE_INTEGER)
        return true;
    if (node->kind == NODE_NAME)
        return binder_parameter(binder, node->name) < 0 && binder_constant(binder, node->name, value);
    if (node_is_operator(node, NODE_UNARY, '-') || node_is_operator(node, NODE_UNARY, '~'))
        return bind_constant_try(binder, node->first, &right) &&
               fold('-', node->number == '-' ? 0 : UINT32_MAX, (uint32_t)right, value);
    return node->kind == NODE_BINARY && bind_constant_try(binder, node->first, &left) &&
           bind_constant_try(binder, node->last, &right) &&
           fold(node->number, (uint32_t)left, (uint32_t)right, value);
}

const Node *bind_constant_unknown_name(Binder *binder, const Node *node) {
    int32_t value = 0;
    if (node->kind == NODE_NAME) {
        bool is_known = binder_parameter(binder, node->name) >= 0 || node_is_name(node, "return") ||
                        binder_constant(binder, node->name, &value) || binder_symbol(binder, node->name);
        return is_known ? NULL : node;
    }
    if (node->kind != NODE_UNARY && node->kind != NODE_BINARY)
        return NULL;
    const Node *name = bind_constant_unknown_name(binder, node->first);
    return name || node->count == 1 ? name : bind_constant_unknown_name(binder, node->last);
}

static void fail_not_constant(Binder *binder, const Node *node) {
    const Node *name = bind_constant_unknown_name(binder, node);
    if (!name) {
        binder_fail(binder, node, "expected an integer constant");
        return;
    }
    Suggestion suggestion = {.wrong = name->name};
    if (binder->bindings->unit)
        binder_offer_values(binder, &suggestion);
    binder_fail_unknown(
        binder, name,
        arena_format(&binder->bindings->scratch, "there is no integer constant named '%s'", name->name),
        suggestion);
}

int32_t bind_constant(Binder *binder, const Node *node) {
    int32_t value = 0;
    if (bind_constant_try(binder, node, &value))
        return value;
    fail_not_constant(binder, node);
    return 0;
}

const Node *bind_constant_displacement(Binder *binder, const Node *node, int32_t *bytes) {
    *bytes = 0;
    if (!node_is_operator(node, NODE_BINARY, '+') && !node_is_operator(node, NODE_BINARY, '-'))
        return node;
    fold(node->number, 0, (uint32_t)bind_constant(binder, node->last), bytes);
    return node->first;
}
