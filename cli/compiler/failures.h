// The inputs that could not be checked. Any one of them makes the exit status 2.
#pragma once
#include "cli/support/words.h"

typedef struct Failure {
    Atom file;    // absolute
    Atom reason;  // one line
    Atom details; // Clang's messages, or NULL
} Failure;

typedef VEC(Failure) Failures;

void failures_add(Failures *failures, const char *file, const char *reason, const char *details);
bool failures_have(const Failures *failures, Atom file);
void failures_print(Failures *failures); // sorts them, and keeps one for each file
