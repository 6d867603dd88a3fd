// Users' text, made to stay text. Input may be any bytes: those that are not UTF-8 are read as Latin-1.
#pragma once
#include <stdint.h>

#include "analysis/base/buffer.h"

// Decodes the character at *text, which is before 'end', and steps over it.
uint32_t escape_decode(const char **text, const char *end);

// Appends one character, or "<U+001B>" for one that could steer a terminal or reorder what is shown.
// Returns the number of columns that it takes.
uint32_t escape_character(Buffer *out, uint32_t code);

void escape_terminal(Buffer *out, const char *text); // on one line: a newline is escaped too
void escape_utf8(Buffer *out, const char *text, size_t size);
void escape_html(Buffer *out, const char *text); // for content, and attributes in double quotes
void escape_html_bytes(Buffer *out, const char *text, size_t size);
void escape_dot(Buffer *out, const char *text); // for the inside of a quoted label
void escape_uri(Buffer *out, const char *path);
