// What the user asked of a run.
#pragma once
#include "cli/support/words.h"

// A value that was not given is NULL.
typedef struct Options {
    WordList operands;
    WordList after_dashes;
    WordList models, libraries;
    const char *database, *format, *output, *baseline, *write_baseline, *db, *cc;
    uint32_t jobs;
    bool staged, changed, status_bugs, no_baseline, possible, strict, unused_ignores, no_db, stats, help;
    bool writes_model; // the result is in the syntax of a .caps file
} Options;
