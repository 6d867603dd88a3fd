#include "cli/report/token.h"

#include <string.h>

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_word_part(char c) {
    return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '$' ||
           (unsigned char)c >= 0x80;
}

static bool is_newline(char c) {
    return c == '\n' || c == '\r';
}

// The length of the backslash and newline that join two lines, or 0.
static uint32_t splice_length(const char *at) {
    if (at[0] != '\\' || !is_newline(at[1]))
        return 0;
    return at[1] == '\r' && at[2] == '\n' ? 3 : 2;
}

static const char *skip_line(const char *at, const char *end) {
    while (at < end && !is_newline(*at))
        at += splice_length(at) ? splice_length(at) : 1;
    return at;
}

static const char *skip_block_comment(const char *at, const char *end) {
    const char *close = memmem(at + 2, end - at - 2, "*/", 2);
    return close ? close + 2 : end;
}

// One that is never closed, such as an apostrophe inside #if 0, ends with its line.
static const char *skip_literal(const char *at, const char *end) {
    char quote = *at++;
    while (at < end && *at != quote && !is_newline(*at)) {
        if (splice_length(at))
            at += splice_length(at);
        else
            at += *at == '\\' && at + 1 < end ? 2 : 1;
    }
    return at + (at < end && *at == quote);
}

static const char *skip_word(const char *at, bool is_number) {
    while (is_word_part(*at) || (is_number && (*at == '.' || (*at == '\'' && is_word_part(at[1])))))
        at++;
    return at;
}

static const char *skip_punctuator(const char *at) {
    bool is_doubled = at[1] == at[0] && strchr("+-&|<>", at[0]);
    bool is_arrow = at[0] == '-' && at[1] == '>';
    bool ends_in_equals = at[1] == '=' && strchr("+-*/%&|^<>=!", at[0]);
    return at + 1 + (is_doubled || is_arrow || ends_in_equals);
}

static const char *skip_token(const char *at, const char *end, uint8_t *kind) {
    if (at[0] == '/' && (at[1] == '/' || at[1] == '*')) {
        *kind = TOKEN_COMMENT;
        return at[1] == '/' ? skip_line(at, end) : skip_block_comment(at, end);
    }
    if (*at == '"' || *at == '\'') {
        *kind = TOKEN_LITERAL;
        return skip_literal(at, end);
    }
    if (is_word_part(*at)) {
        *kind = is_digit(*at) ? TOKEN_NUMBER : TOKEN_WORD;
        return skip_word(at, is_digit(*at));
    }
    *kind = TOKEN_PUNCTUATOR;
    return skip_punctuator(at);
}

void token_scan(Tokens *tokens, const char *text, uint32_t start, uint32_t size) {
    bool in_directive = false;
    for (const char *at = text + start, *end = text + size; at < end;) {
        if (splice_length(at)) {
            at += splice_length(at);
        } else if ((unsigned char)*at <= ' ') {
            in_directive &= !is_newline(*at++);
        } else {
            in_directive |= *at == '#';
            Token token = {.start = at - text, .in_directive = in_directive};
            at = skip_token(at, end, &token.kind);
            token.end = at - text;
            VEC_PUSH(*tokens, token);
        }
    }
}

uint32_t token_search(const Tokens *tokens, uint32_t offset) {
    uint32_t low = 0, high = tokens->count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (tokens->at[middle].end > offset)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

bool token_is_among(const Token *token, const char *text, const char *words) {
    char padded[32] = " ";
    uint32_t length = token->end - token->start;
    if (length + 3 > sizeof padded || token->kind == TOKEN_LITERAL || token->kind == TOKEN_COMMENT)
        return false;
    memcpy(padded + 1, text + token->start, length);
    padded[length + 1] = ' ';
    return strstr(words, padded) != NULL;
}
