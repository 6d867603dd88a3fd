// Text and argument lists. The command keeps both interned: they need no owner, and compare with ==.
#pragma once
#include <stdbool.h>

#include "analysis/base/intern.h"
#include "analysis/base/memory.h"
#include "analysis/base/names.h"

typedef VEC(Atom) Words;
typedef const Atom *WordList; // ends with NULL
typedef NameTable AtomSet;    // release it with names_free

__attribute__((format(printf, 1, 2))) Atom text_format(const char *format, ...);
bool text_starts(const char *text, const char *prefix);
bool text_ends(const char *text, const char *suffix);
// Whether 'text' is in a list that ends with NULL. An item that ends with '*' is a prefix.
bool text_is_among(const char *text, const char *const *list);
bool text_is_plain(const char *text);              // no format needs to quote or escape it
Atom text_count(uint32_t count, const char *noun); // "1 file", "2 files"
Atom text_for_shell(const char *text);             // quoted only if it must be

void words_add(Words *words, const char *word);
void words_add_all(Words *words, const char *const *list); // NULL is an empty list
// Splits at white space, with quotes and backslashes as in GCC's response files.
void words_add_split(Words *words, const char *text);
WordList words_finish(Words *words); // leaves 'words' empty, with nothing to release
int words_compare(WordList a, WordList b);
void words_sort(Words *words); // also drops repeats
bool words_have(const Words *words, Atom word);

bool atoms_add(AtomSet *set, Atom atom); // false if it was there
bool atoms_have(const AtomSet *set, const char *text);
