// Splits C source into tokens, only well enough to underline, colour and recognise it. Any bytes will do.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "analysis/base/memory.h"

typedef enum TokenKind {
    TOKEN_WORD,
    TOKEN_NUMBER,
    TOKEN_LITERAL, // a string or a character
    TOKEN_PUNCTUATOR,
    TOKEN_COMMENT,
} TokenKind;

typedef struct Token {
    uint32_t start, end; // byte offsets
    uint8_t kind;
    bool in_directive;
} Token;

typedef VEC(Token) Tokens;

// Reads text[start..size), which a NUL follows.
void token_scan(Tokens *tokens, const char *text, uint32_t start, uint32_t size);

// The index of the first token that ends after 'offset'; the count if there is none.
uint32_t token_search(const Tokens *tokens, uint32_t offset);

// Whether the token is one of 'words', which has a space before and after each.
bool token_is_among(const Token *token, const char *text, const char *words);
