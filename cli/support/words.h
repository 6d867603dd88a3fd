// Lists of strings, such as a command line. A finished list is interned: it needs no owner, and compares with
// ==.
#pragma once
#include <stdbool.h>

#include "analysis/base/intern.h"
#include "analysis/base/memory.h"

typedef VEC(Atom) Words;
typedef const Atom *WordList; // ends with NULL

void words_add(Words *words, const char *word);
void words_add_all(Words *words, const char *const *list); // NULL is an empty list
// Splits at white space, with quotes and backslashes as in GCC's response files.
void words_add_split(Words *words, const char *text);
WordList words_finish(Words *words); // leaves 'words' empty, with nothing to release
int words_compare(WordList a, WordList b);
void words_sort(Words *words); // also drops repeats
bool words_have(const Words *words, Atom word);
