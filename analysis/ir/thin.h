// A state has a place for every register, so a function with thousands of variables would cost their square.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/ir/ir.h"

enum {
    IR_MAX_FOLLOWED_VARIABLES = 512
};

// Rewrites such functions to follow only their first variables. What is put into another is handed to unknown
// code, and what is read from it is unknown. The unit's new tables live in 'arena'.
void ir_thin_out(IrUnit *unit, Arena *arena);
