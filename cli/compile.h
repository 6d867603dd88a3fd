// One way in which one file is compiled, and the files that could not be.
#pragma once
#include "analysis/base/buffer.h"
#include "cli/words.h"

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

typedef struct Failure {
    Atom file;    // absolute
    Atom reason;  // one line
    Atom details; // Clang's messages, or NULL
} Failure;

typedef VEC(Failure) Failures;

void failures_add(Failures *failures, const char *file, const char *reason, const char *details);
bool failures_have(const Failures *failures, Atom file);
void failures_print(Failures *failures); // sorts them, and keeps one for each file
