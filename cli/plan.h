// Decides which files a command reads, and with which flags.
#pragma once
#include "cli/config.h"
#include "cli/database.h"
#include "cli/focus.h"
#include "cli/options.h"

typedef struct Plan {
    Compiles compiles; // sorted
    Words ir_files;
    Failures failures;
    uint32_t not_c, gone, excluded; // files that were left out
} Plan;

typedef struct PlanRequest {
    const Options *options;
    WordList inputs; // files and folders, as the user named them
    WordList flags;  // from the command line, or NULL
    const Config *config;
    Store *store;
    const Focus *focus;
    Atom database;       // the compile database, or NULL
    bool finds_anything; // with no input and no database: the last check's files, or the current folder's
} PlanRequest;

// Each returns false after an error that leaves nothing to check.
bool plan_make(Plan *plan, const PlanRequest *request);
bool plan_from_database(Plan *plan, const PlanRequest *request, const Database *database);

// Keeps the list of compiles for 'finds_anything'.
void plan_remember(const Plan *plan, Store *store);
void plan_free(Plan *plan);
