// Solves one function, unless a solution with the same key is at hand.
#pragma once
#include "analysis/program/data/entities.h"

void solution_update(Worker *worker, Function *function); // sets 'latest'
// For a function whose cycle does not settle. 'unsettled' is its last summary, or NULL.
Solution *solution_top(Worker *worker, Function *function, const Contract *unsettled);
