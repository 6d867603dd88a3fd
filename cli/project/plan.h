// Decides which files a command reads, and with which flags.
#pragma once
#include "cli/compiler/failures.h"
#include "cli/project/changes.h"
#include "cli/project/compile_db.h"
#include "cli/project/config.h"
#include "cli/support/atom_set.h"

typedef struct Plan {
    Compiles compiles; // sorted
    Words ir_files;
    Failures failures;
    InputLog log;
    AtomSet unlisted; // the sources that no database gives a compile of their own
    // The sources that only --library names. classify_inputs adds the headers that only they read.
    AtomSet library_files;
} Plan;

// What to read when no input is named and there is neither a database nor a configuration.
typedef enum PlanFallback {
    FALLBACK_NONE,       // that is an error
    FALLBACK_LAST_CHECK, // its files, if there was one
    FALLBACK_FOLDER,     // the same, and else the current folder's
} PlanFallback;

typedef struct PlanRequest {
    WordList inputs;            // files and folders, as the user named them
    WordList libraries;         // those of --library, or NULL
    const char *named_database; // the value of -p, or NULL
    WordList flags;             // from the command line, or NULL
    const Config *config;
    Store *store;
    const Changes *changes;
    Atom database; // the compile database, or NULL
    PlanFallback fallback;
} PlanRequest;

// Each returns false after an error that leaves nothing to check.
bool plan_make(Plan *plan, const PlanRequest *request);
bool plan_from_compile_db(Plan *plan, const PlanRequest *request, const CompileDb *database);

// Keeps the list of compiles for FALLBACK_LAST_CHECK.
void plan_remember(const Plan *plan, Store *store);
void plan_free(Plan *plan);
