// Takes the summaries of mutually recursive functions to a fixed point.
//
// A few members are chosen as feedback vertices, so that the others can be put in an order with callees
// first. All start as pending and are swept in that order; after the first sweep, only those with a callee
// whose summary has changed. So each function's last solve sees its callees' final summaries.
//
// An interpreter is one huge cycle, and may never settle. A member's summary can be widened to top, and then
// no longer changes; the member is solved once at the end, for its findings. When the cycle has used up its
// steps, all feedback vertices are widened, and one more sweep settles the rest. It always ends, since any
// member is widened after a fixed number of solves, and those counts are reset only once.
#pragma once
#include "analysis/program/data/entities.h"
#include "analysis/program/solve/edges.h"

void recursion_solve(Worker *worker, Function **members, uint32_t count, const Edges *calls);
