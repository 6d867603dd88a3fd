// Sends a state down each edge that it can take at the end of a block.
#pragma once
#include "analysis/flow/solver.h"

typedef struct Way {
    State *state; // the receiver owns it
    uint32_t edge;
    bool is_choice; // of a branch or a switch that could have gone another way
    bool tests_pointer;
} Way;

typedef void WayTaken(void *context, Way way);

// The solver stands at the block's last instruction, which has edges. Takes the state over.
void branch_split(Solver *solver, State *state, const IrBlock *block, WayTaken *taken, void *context);
// Narrows a state that fails a branch's condition. Returns false if none does.
bool branch_fail(Solver *solver, State *state, const IrInstr *branch, Value condition);
