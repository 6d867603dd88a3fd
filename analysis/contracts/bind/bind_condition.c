#include "analysis/contracts/bind/bind_condition.h"

#include <stdlib.h>

#include "analysis/contracts/bind/bind_constant.h"
#include "analysis/contracts/bind/bind_path.h"
#include "analysis/contracts/syntax/parser.h"

typedef VEC(Condition) Conditions;

static Condition bind_tested(Binder *binder, const Node *node) {
    Condition condition = {.comparison = COMPARE_NE};
    if (node_is_operator(node, NODE_BINARY, '&')) {
        condition.mask = bind_constant(binder, node->last);
        if (!condition.mask)
            binder_fail(binder, node, "this mask has no bits");
        node = node->first;
    }
    int32_t value = 0;
    if (node->kind == NODE_BINARY || bind_constant_try(binder, node, &value))
        binder_fail(binder, node,
                    "a condition tests 'return' or a parameter: alone, with '!', or against a constant");
    condition.left = bind_path_operand(binder, node).path;
    return condition;
}

// Whether the node can only be meant as a constant, though it may name an unknown one.
static bool looks_constant(Binder *binder, const Node *node) {
    int32_t value = 0;
    if (bind_constant_try(binder, node, &value) || node_is_operator(node, NODE_UNARY, '-'))
        return true;
    return !binder->is_complete && bind_constant_unknown_name(binder, node);
}

static bool is_comparison(const Node *node, uint8_t *comparison) {
    static const int tokens[] = {[COMPARE_EQ] = TOKEN_EQ, [COMPARE_NE] = TOKEN_NE, [COMPARE_LT] = TOKEN_LT,
                                 [COMPARE_LE] = TOKEN_LE, [COMPARE_GT] = TOKEN_GT, [COMPARE_GE] = TOKEN_GE};
    for (size_t i = 0; i < COUNT_OF(tokens); i++) {
        *comparison = (uint8_t)i;
        if (node_is_operator(node, NODE_BINARY, tokens[i]))
            return true;
    }
    return false;
}

static Condition bind_comparison(Binder *binder, const Node *node, uint8_t comparison) {
    static const uint8_t mirrored[] = {
        [COMPARE_EQ] = COMPARE_EQ, [COMPARE_NE] = COMPARE_NE, [COMPARE_LT] = COMPARE_GT,
        [COMPARE_LE] = COMPARE_GE, [COMPARE_GT] = COMPARE_LT, [COMPARE_GE] = COMPARE_LE};
    const Node *left = node->first;
    const Node *right = node->last;
    if (looks_constant(binder, left) && !looks_constant(binder, right)) {
        left = node->last;
        right = node->first;
        comparison = mirrored[comparison];
    }
    Condition condition = bind_tested(binder, left);
    condition.comparison = comparison;
    if (looks_constant(binder, right))
        condition.constant = bind_constant(binder, right);
    else
        condition.right =
            bind_path_operand(binder, bind_constant_displacement(binder, right, &condition.constant)).path;
    return condition;
}

static Condition bind_test(Binder *binder, const Node *node) {
    static const uint8_t negated[] = {
        [COMPARE_EQ] = COMPARE_NE, [COMPARE_NE] = COMPARE_EQ, [COMPARE_LT] = COMPARE_GE,
        [COMPARE_LE] = COMPARE_GT, [COMPARE_GT] = COMPARE_LE, [COMPARE_GE] = COMPARE_LT};
    if (node_is_operator(node, NODE_UNARY, '!')) {
        Condition condition = bind_test(binder, node->first);
        condition.comparison = negated[condition.comparison];
        return condition;
    }
    uint8_t comparison = 0;
    if (is_comparison(node, &comparison))
        return bind_comparison(binder, node, comparison);
    if (node_is_operator(node, NODE_BINARY, TOKEN_OR))
        binder_fail(binder, node, "a condition takes no '||': write one WHEN for each case");
    return bind_tested(binder, node);
}

static void bind_conjunction(Binder *binder, const Node *node, Conditions *conditions) {
    if (node_is_operator(node, NODE_BINARY, TOKEN_AND)) {
        bind_conjunction(binder, node->first, conditions);
        bind_conjunction(binder, node->last, conditions);
    } else if (!node_is_name(node, "_")) {
        Condition condition = bind_test(binder, node);
        VEC_PUSH(*conditions, condition);
    }
}

static bool is_group(const ContractBuilder *builder, Group group, GroupKind kind, const Conditions *wanted) {
    if (group.kind != kind || group.condition_count != wanted->count)
        return false;
    for (uint32_t i = 0; i < wanted->count; i++) {
        Condition a = builder->conditions.at[group.first_condition + i];
        Condition b = wanted->at[i];
        if (a.left != b.left || a.right != b.right || a.comparison != b.comparison || a.mask != b.mask ||
            a.constant != b.constant)
            return false;
    }
    return true;
}

// Two WHENs with one condition are one group, so that each sees what the other assigns.
uint8_t bind_condition_group(Binder *binder, GroupKind kind, uint8_t outer, const Node *condition) {
    ContractBuilder *builder = &binder->builder;
    Conditions conditions = {0};
    for (uint32_t i = 0; i < builder->groups.at[outer].condition_count; i++)
        VEC_PUSH(conditions, builder->conditions.at[builder->groups.at[outer].first_condition + i]);
    bind_conjunction(binder, condition, &conditions);
    if (conditions.count > PARSER_MAX_NESTING)
        binder_fail(binder, condition, "more than %d conditions", PARSER_MAX_NESTING);
    uint8_t group = 0;
    for (uint32_t i = 1; kind != GROUP_OUTCOME && !binder_is_literal(binder) && i < builder->groups.count;
         i++)
        if (is_group(builder, builder->groups.at[i], kind, &conditions))
            group = (uint8_t)i;
    if (!group)
        group = builder_group(builder, kind, conditions.at, conditions.count);
    free(conditions.at);
    return group;
}
