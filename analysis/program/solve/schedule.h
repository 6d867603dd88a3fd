// Solves the call graph's components bottom-up, each as soon as those that it calls are done.
// A component waits for exactly its calls into unfinished ones. The components form no cycle, so until all
// are done, one is ready or being solved.
#pragma once
#include "analysis/program/data/entities.h"

void schedule_solve(Program *program);
