// The syntax tree of clauses and of .caps entries.
#pragma once
#include "analysis/base/intern.h"
#include "analysis/contracts/syntax/form.h"

typedef enum NodeKind {
    NODE_NAME, // in a term, it may have arguments. A model's parameter has 'number' 1 if it is marked "int"
    NODE_INTEGER,
    NODE_STRING,
    NODE_ELLIPSIS,
    NODE_UNARY,  // 'number' is the token
    NODE_BINARY, // the same
    NODE_MEMBER,
    NODE_INDEX,
    NODE_CALL, // the callee, then the arguments
    NODE_RAW,  // @name(arguments)
    NODE_VARIABLE,
    NODE_EITHER,
    NODE_TRANSITION,
    NODE_RANGE,
    NODE_CLAUSE,
} NodeKind;

typedef struct Node {
    NodeKind kind;
    int32_t number;
    Atom name;
    const Form *form;
    struct Node *first, *last, *next;
    uint32_t count, height;
    uint32_t line, column;
    uint32_t span; // of an annotation's outermost clause
} Node;

typedef enum EntryKind {
    ENTRY_FUNCTION,
    ENTRY_TYPE,
    ENTRY_PROTOCOL,
} EntryKind;

// The three nodes are lists.
typedef struct Entry {
    EntryKind kind;
    const Node *names, *parameters, *clauses;
    const char *start, *end; // of a function's text, from its "(" to its ";"
    const char *path;        // NULL if it is built in
    uint32_t order;          // later entries have higher numbers
} Entry;

bool node_is_name(const Node *node, const char *name); // with no arguments
bool node_is_operator(const Node *node, NodeKind kind, int token);
bool node_equal(const Node *a, const Node *b);
void node_add(Node *parent, Node *child);
bool node_has_form(const Node *list, FormRole role, uint32_t value); // among its own children
