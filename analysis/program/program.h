// Checks any number of units as one program: links them, solves each function and renders the findings.
//
//     Program *program = program_new(&options);
//     program_add(program, &unit);                           for each unit, in any order
//     const ProgramReport *report = program_run(program);    or store_run, which reuses earlier work
//     program_free(program);
//
// One thread at a time may call these. All that they return lasts until program_free.
#pragma once
#include <stdbool.h>

#include "analysis/contracts/catalog/graph.h"
#include "analysis/contracts/catalog/models_add.h"
#include "analysis/program/types/program_types.h"

Program *program_new(const ProgramOptions *options);
void program_add(Program *program, const ProgramUnit *unit);
const ProgramReport *program_run(Program *program); // once
void program_free(Program *program);

// What follows is for a program that has run.

// With a name: each function of that name, or else its model. With NULL: each function that has a body.
// Sorted by name and place. A header's function is listed once.
const ProgramSummary *program_summaries(Program *program, const char *name, uint32_t *count);

// Appends a .caps entry that reads back as the summary's contract, which is not NULL. No newline follows.
void program_print_model(Program *program, const ProgramSummary *summary, Buffer *out);

// Adds what the units and the models know of 'type' (NULL for every type), as graph_add does.
void program_state_graph(Program *program, const char *type, StateGraph *graph);
