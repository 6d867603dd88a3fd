// Solves the call graph's components bottom-up, each as soon as those that it calls are done.
#pragma once
#include "analysis/program/data/entities.h"

void schedule_solve(Program *program);
