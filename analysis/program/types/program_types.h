// What a Program is given, and what it gives back. program.h has the functions.
#pragma once
#include "analysis/contracts/contract.h"
#include "analysis/contracts/models/models.h"
#include "analysis/diagnostics/finding.h"
#include "analysis/ir/ir.h"

typedef struct Program Program;

typedef struct ProgramOptions {
    const Models *models; // built in and the user's; must outlive the program
    uint32_t jobs;        // threads to solve on; with 0, the calling thread does it all
    bool strict;
    // Optional. Called now and then while solving, from one thread at a time.
    void (*progress)(void *context, uint32_t done, uint32_t total);
    void *context;
} ProgramOptions;

typedef struct ProgramUnit {
    IrUnit ir;         // its tables must outlive the program
    uint64_t checksum; // ir_image_checksum. May be 0 if the program has just this unit
    uint64_t variant;  // orders the compiles of one source, such as StoreCommand.key. May be 0
} ProgramUnit;

typedef struct ProgramFunctionName {
    const char *name;
    FindingPlace place;
    bool is_partial; // only a part of it was checked, so the check is incomplete
} ProgramFunctionName;

// A function that several units compile alike, such as a header's, counts once.
typedef struct ProgramStats {
    uint32_t units;
    uint32_t functions_analysed; // by this run
    uint32_t functions_reused;   // from the store
    uint32_t solves;             // by this run: a function in a cycle takes several
    uint32_t doubts;             // places that --strict reports
    uint32_t unreached;          // blocks of code that no path reaches, and so are not checked
    uint32_t ignored;            // findings that a capstate-ignore comment silenced
} ProgramStats;

typedef struct ProgramReport {
    const Finding *findings; // sorted by file, line and column
    uint32_t finding_count;
    const ProgramFunctionName
        *over_budget; // joined coarsely, or in a cycle that did not settle. Sorted alike
    uint32_t over_budget_count;
    // Users' models that do not fit the code, as "path:line:column: error: cause". The check is incomplete.
    const char *const *errors;
    uint32_t error_count;
    ProgramStats stats;
} ProgramReport;

typedef enum ProgramOrigin {
    PROGRAM_ANNOTATION,
    PROGRAM_USER_MODEL,
    PROGRAM_INFERRED,
    PROGRAM_BUILT_IN_MODEL,
    PROGRAM_ATTRIBUTES,
    PROGRAM_UNKNOWN, // declared, with no body, clause or model
} ProgramOrigin;

typedef struct ProgramSummary {
    const char *name;
    const Contract *contract; // what callers see; NULL only for PROGRAM_UNKNOWN
    ProgramOrigin origin;
    FindingPlace place; // of the annotated declaration, else of the body, else of a declaration, if any
    bool has_body;      // with another origin than PROGRAM_INFERRED: the rest of the contract is inferred
    bool is_static;
    bool is_system; // the body is in a system header
    bool over_budget;
    const struct Symbol *symbol; // for program_print_model
} ProgramSummary;
