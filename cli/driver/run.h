// One run of the analysis, as every command that reads C goes through it:
//
//     run_start, run_make_plan, run_analyse; and in any case run_end
#pragma once
#include "cli/driver/ir_loader.h"
#include "cli/driver/options.h"

typedef struct Run {
    const Options *options;
    WordList inputs;
    Config config;
    Models *models;
    Frontend frontend;
    Store *store;
    Staged staged;
    Changes changes;
    Plan plan;
    IrLoader loader;
    Program *program; // NULL if the report came whole from the store
    const ProgramReport *report;
    uint32_t files_checked;
    Arena arena;
} Run;

// Each that returns false has said why.
bool run_start(Run *run, const Options *options, WordList inputs); // reads the configuration and the models
bool run_find_compiler(Run *run);
bool run_open_store(Run *run);
bool run_make_plan(Run *run, PlanFallback fallback); // finds the compile database and opens the store
PlanRequest run_plan_request(const Run *run);        // for a command that makes its own plan

// Prints the plan's failures too. Those, and models that do not fit, make the run incomplete.
bool run_analyse(Run *run, bool needs_program);
bool run_is_complete(const Run *run);
bool run_shows_possible(const Run *run);

const char *run_store_path(const Run *run);
Atom run_shown_place(const Run *run, const FindingPlace *place); // "file:line"
void run_print_stats(const Run *run);                            // if --stats asks for them
void run_end(Run *run);
