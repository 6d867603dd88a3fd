// Reads clauses and .caps entries into trees. It looks no name up: that is the binder's job.
// It is a recursive descent, with bounded nesting. After an error the text seems to have ended.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/contracts/syntax/lexer.h"
#include "analysis/contracts/syntax/node.h"

enum {
    MODEL_FORMAT_VERSION = 1,
    PARSER_MAX_NESTING = 256,      // of one term, expression or clause
    PARSER_MAX_RAW_NESTING = 1024, // all told: a raw term spells out the protocols inside it
    PARSER_MAX_ARGUMENTS = 4096,
};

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
