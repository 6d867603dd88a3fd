// Reads clauses and .caps entries into trees. It looks no name up: that is the binder's job.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/contracts/forms.h"
#include "analysis/contracts/lexer.h"

enum {
    MODEL_FORMAT_VERSION = 1,
    PARSER_MAX_NESTING = 256,      // of one term, expression or clause
    PARSER_MAX_RAW_NESTING = 1024, // all told: a raw term spells out the protocols inside it
    PARSER_MAX_ARGUMENTS = 4096,
};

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

typedef struct Parser {
    Lexer lexer;
    Token token, previous;
    Arena *arena;
    uint32_t nesting, total_nesting;
    const char *error; // the first one. Once it is set, what the functions return means nothing
    uint32_t error_line, error_column;
} Parser;

void parser_start(Parser *parser, const char *text, size_t size, Arena *arena);

// Reads clauses to the end of the text, and adds them to 'list'.
void parser_clauses(Parser *parser, Node *list);

// False at the end of the text, or on an error.
bool parser_entry(Parser *parser, Entry *entry);

bool node_is_name(const Node *node, const char *name); // with no arguments
bool node_equal(const Node *a, const Node *b);
void node_add(Node *parent, Node *child);
