// Runs a stage on the program's threads.
#pragma once
#include "analysis/program/data/entities.h"

void workers_run(Program *program, void (*work)(Worker *worker, void *context), void *context);
void workers_for_units(Program *program, void (*work)(Program *program, Unit *unit));
