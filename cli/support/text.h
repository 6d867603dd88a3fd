// Formats and tests strings. The results are interned: they need no owner, and compare with ==.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "analysis/base/intern.h"

__attribute__((format(printf, 1, 2))) Atom text_format(const char *format, ...);
bool text_starts(const char *text, const char *prefix);
bool text_ends(const char *text, const char *suffix);
// Whether 'text' is in a list that ends with NULL. An item that ends with '*' is a prefix.
bool text_is_among(const char *text, const char *const *list);
bool text_is_plain(const char *text);              // no format needs to quote or escape it
Atom text_count(uint32_t count, const char *noun); // "1 file", "2 files"
Atom text_for_shell(const char *text);             // quoted only if it must be
