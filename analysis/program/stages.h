// Runs a program's stages in order. program_run is these two functions.
//
//     data/units           sort the units and bind their clauses
//     link/link            decide what each symbol denotes
//     link/call_targets    find each function pointer's targets
//     link/reentrant       find the locks that may be taken again
//     link/depend          list what each function's result depends on
//
//     solve/schedule       solve the call graph bottom-up
//     solve/confirmation   look for a path to each candidate
//     report/render        turn the results into findings, and add those of members/
#pragma once
#include "analysis/program/types/program_types.h"

void stages_link(Program *program);
const ProgramReport *stages_solve(Program *program);
