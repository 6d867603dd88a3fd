// The inputs that were not simply checked and did not fail. With the failures, it accounts for every file
// that the user, a compile database, a build or a commit names. It does not change the exit status.
#pragma once
#include "cli/support/words.h"

#define INPUT_LOG_NOT_C "not C"
#define INPUT_LOG_GONE "gone"
#define INPUT_LOG_EXCLUDED "excluded"
#define INPUT_LOG_PROBE "only a test of the compiler"

typedef struct InputLogEntry {
    Atom file;   // absolute
    Atom reason; // one line
} InputLogEntry;

typedef VEC(InputLogEntry) InputLogEntries;

typedef struct InputLog {
    InputLogEntries skipped;  // not checked, and with nothing in them that could be
    InputLogEntries warnings; // checked, but perhaps not as they are compiled
} InputLog;

void input_log_skip(InputLog *log, Atom file, const char *reason);
void input_log_warn(InputLog *log, Atom file, const char *reason);
uint32_t input_log_count_skipped(const InputLog *log, const char *reason);

void input_log_sort(InputLog *log); // by reason and file; also drops repeats
// A line for each reason of a sorted log, with the first few of its files or with all.
void input_log_print(const InputLog *log, bool names_all);
void input_log_free(InputLog *log);
