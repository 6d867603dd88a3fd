// One way in which one file is compiled.
#pragma once
#include "analysis/base/buffer.h"
#include "cli/support/words.h"

typedef struct Compile {
    Atom source;    // as path_of_file gives it
    Atom directory; // where the compiler runs
    WordList flags;
    WordList ignored; // flags that may change the meaning and are not among them, or NULL
} Compile;

typedef VEC(Compile) Compiles;

void compiles_sort(Compiles *compiles); // also drops repeats
// The first of a sorted list's compiles of 'source', or NULL.
const Compile *compiles_find(const Compiles *compiles, Atom source);

void compiles_pack(const Compiles *compiles, Buffer *out);
bool compiles_unpack(const Buffer *packed, Compiles *compiles); // adds nothing if they are damaged
