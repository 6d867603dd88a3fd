#include "analysis/contracts/syntax/lexer.h"

#include <stdio.h>
#include <string.h>

#include "analysis/base/buffer.h"
#include "analysis/base/memory.h"

Lexer lexer_over(const char *text, size_t size) {
    return (Lexer){text, text + size, text, 1};
}

static int peek(const Lexer *lexer, size_t ahead) {
    return (size_t)(lexer->end - lexer->next) > ahead ? (unsigned char)lexer->next[ahead] : -1;
}

static void advance(Lexer *lexer) {
    int c = (unsigned char)*lexer->next++;
    if (c == '\n' || (c == '\r' && peek(lexer, 0) != '\n')) {
        lexer->line++;
        lexer->line_start = lexer->next;
    }
}

static bool is_digit(int c) {
    return c >= '0' && c <= '9';
}

static bool is_letter(int c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '$' || c >= 0x80;
}

static bool at_line_end(const Lexer *lexer) {
    int c = peek(lexer, 0);
    return c < 0 || c == '\n' || c == '\r';
}

bool lexer_is_name(const char *text) {
    if (!text || !is_letter((unsigned char)*text))
        return false;
    while (is_letter((unsigned char)*text) || is_digit(*text))
        text++;
    return !*text;
}

// Stops at a comment that never ends, for lexer_next to report.
static void skip_blanks(Lexer *lexer) {
    for (;;) {
        int c = peek(lexer, 0);
        if (c == ' ' || (c >= '\t' && c <= '\r')) {
            advance(lexer);
        } else if (c == '#' || (c == '/' && peek(lexer, 1) == '/')) {
            while (!at_line_end(lexer))
                lexer->next++;
        } else if (c == '/' && peek(lexer, 1) == '*') {
            const char *close = memmem(lexer->next + 2, (size_t)(lexer->end - lexer->next) - 2, "*/", 2);
            if (!close)
                return;
            while (lexer->next < close + 2)
                advance(lexer);
        } else {
            return;
        }
    }
}

static void fail(Token *token, const char *cause) {
    token->kind = TOKEN_ERROR;
    token->text = atom_of(cause);
}

static uint32_t digit_value(int c) {
    if (is_digit(c))
        return (uint32_t)(c - '0');
    c |= 0x20;
    return c >= 'a' && c <= 'f' ? (uint32_t)(c - 'a' + 10) : UINT32_MAX;
}

// Saturates just past 32 bits.
static uint64_t read_digits(Lexer *lexer, uint32_t base, size_t most) {
    uint64_t value = 0;
    for (; most && digit_value(peek(lexer, 0)) < base; most--, lexer->next++)
        if (value <= UINT32_MAX)
            value = value * base + digit_value(peek(lexer, 0));
    return value;
}

static void read_number(Lexer *lexer, Token *token) {
    uint32_t base = peek(lexer, 0) == '0' ? 8 : 10;
    if (base == 8 && (peek(lexer, 1) | 0x20) == 'x' && digit_value(peek(lexer, 2)) < 16) {
        base = 16;
        lexer->next += 2;
    }
    uint64_t value = read_digits(lexer, base, SIZE_MAX);
    while ((peek(lexer, 0) | 0x20) == 'u' || (peek(lexer, 0) | 0x20) == 'l')
        lexer->next++;
    token->kind = TOKEN_INTEGER;
    token->number = (int32_t)(uint32_t)value;
    if (is_letter(peek(lexer, 0)) || is_digit(peek(lexer, 0)))
        fail(token, "malformed number");
    else if (value > UINT32_MAX)
        fail(token, "this number does not fit in 32 bits");
}

static char read_character(Lexer *lexer) {
    static const char letters[] = "abfnrtv";
    char c = *lexer->next++;
    if (c != '\\' || at_line_end(lexer))
        return c;
    if (digit_value(peek(lexer, 0)) < 8)
        return (char)read_digits(lexer, 8, 3);
    c = *lexer->next++;
    if (c == 'x')
        return (char)read_digits(lexer, 16, 2);
    const char *letter = memchr(letters, c, sizeof letters - 1);
    if (letter)
        return "\a\b\f\n\r\t\v"[letter - letters];
    return c;
}

static void read_quoted(Lexer *lexer, Token *token) {
    int quote = (unsigned char)*lexer->next++;
    Buffer content = {0};
    while (!at_line_end(lexer) && peek(lexer, 0) != quote) {
        char c = read_character(lexer);
        buffer_append(&content, &c, 1);
    }
    token->kind = quote == '"' ? TOKEN_STRING : TOKEN_INTEGER;
    token->text = atom_of(buffer_text(&content));
    token->number = (int32_t)token->text[0];
    if (at_line_end(lexer))
        fail(token, "missing closing quote");
    else if (quote == '\'' && content.size != 1)
        fail(token, "a character constant holds one character");
    else
        lexer->next++;
    buffer_free(&content);
}

static void read_punctuation(Lexer *lexer, Token *token) {
    static const struct {
        char text[4];
        int kind;
    } operators[] = {{"->", TOKEN_ARROW}, {"...", TOKEN_ELLIPSIS}, {"..", TOKEN_RANGE}, {"&&", TOKEN_AND},
                     {"||", TOKEN_OR},    {"<<", TOKEN_SHIFT},     {"==", TOKEN_EQ},    {"!=", TOKEN_NE},
                     {"<=", TOKEN_LE},    {">=", TOKEN_GE},        {"<", TOKEN_LT},     {">", TOKEN_GT}};
    int c = peek(lexer, 0);
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        size_t length = operators[i].text[0] == c ? strlen(operators[i].text) : 0;
        if (length && peek(lexer, length - 1) >= 0 && memcmp(lexer->next, operators[i].text, length) == 0) {
            lexer->next += length;
            token->kind = operators[i].kind;
            return;
        }
    }
    if (c == '/' && peek(lexer, 1) == '*') {
        fail(token, "this comment never ends");
    } else if (c < ' ' || c == 0x7f) {
        char cause[32];
        (void)snprintf(cause, sizeof cause, "stray byte 0x%02x", (unsigned)c);
        fail(token, cause);
    } else {
        token->kind = c;
        lexer->next++;
    }
}

Token lexer_next(Lexer *lexer) {
    skip_blanks(lexer);
    Token token = {
        .start = lexer->next, .line = lexer->line, .column = (uint32_t)(lexer->next - lexer->line_start) + 1};
    int c = peek(lexer, 0);
    if (is_letter(c)) {
        while (is_letter(peek(lexer, 0)) || is_digit(peek(lexer, 0)))
            lexer->next++;
        token.kind = TOKEN_NAME;
        token.text = intern_bytes(token.start, (size_t)(lexer->next - token.start));
    } else if (is_digit(c)) {
        read_number(lexer, &token);
    } else if (c == '"' || c == '\'') {
        read_quoted(lexer, &token);
    } else if (c >= 0) {
        read_punctuation(lexer, &token);
    }
    token.end = lexer->next;
    return token;
}
