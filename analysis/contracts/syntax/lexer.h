// The tokens of clauses and of .caps files.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "analysis/base/intern.h"

// Punctuation of one character is that character.
typedef enum TokenKind {
    TOKEN_END = 0,
    TOKEN_NAME = 128,
    TOKEN_INTEGER,
    TOKEN_STRING,
    TOKEN_ERROR, // 'text' is the cause
    TOKEN_ARROW,
    TOKEN_ELLIPSIS,
    TOKEN_RANGE,
    TOKEN_AND,
    TOKEN_OR,
    TOKEN_SHIFT,
    TOKEN_EQ,
    TOKEN_NE,
    TOKEN_LT,
    TOKEN_LE,
    TOKEN_GT,
    TOKEN_GE,
    TOKEN_COUNT,
} TokenKind;

typedef struct Token {
    int kind;
    int32_t number;
    Atom text; // a name, or a string's content
    const char *start, *end;
    uint32_t line, column;
} Token;

typedef struct Lexer {
    const char *next, *end, *line_start;
    uint32_t line;
} Lexer;

Lexer lexer_over(const char *text, size_t size);
Token lexer_next(Lexer *lexer);
bool lexer_is_name(const char *text);
