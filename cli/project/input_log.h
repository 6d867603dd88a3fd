// The inputs that were not simply checked and did not fail. With the failures, it accounts for every file
// that the user, a compile database, a build or a commit names. It does not change the exit status.
#pragma once
#include "cli/support/words.h"

#define LEDGER_NOT_C "not C"
#define LEDGER_GONE "gone"
#define LEDGER_EXCLUDED "excluded"
#define LEDGER_PROBE "only a test of the compiler"

typedef struct Remark {
    Atom file;   // absolute
    Atom reason; // one line
} Remark;

typedef VEC(Remark) Remarks;

typedef struct Ledger {
    Remarks skipped;  // not checked, and with nothing in them that could be
    Remarks warnings; // checked, but perhaps not as they are compiled
} Ledger;

void ledger_skip(Ledger *ledger, Atom file, const char *reason);
void ledger_warn(Ledger *ledger, Atom file, const char *reason);
uint32_t ledger_count_skipped(const Ledger *ledger, const char *reason);

void ledger_sort(Ledger *ledger); // by reason and file; also drops repeats
// A line for each reason of a sorted ledger, with the first few of its files or with all.
void ledger_print(const Ledger *ledger, bool names_all);
void ledger_free(Ledger *ledger);
