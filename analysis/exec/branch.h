// Sends a state down each edge that it can take at the end of a block, narrowed by the condition.
#pragma once
#include "analysis/domain/context/domain.h"

typedef struct Way {
    State *state; // the receiver owns it
    uint32_t edge;
    bool is_choice; // of a branch or a switch that could have gone another way
    bool tests_pointer;
} Way;

typedef void WayTaken(void *context, Way way);

// Narrows a state that fails a branch's condition. Returns false if none does.
bool branch_fail(Domain *domain, State *state, const IrInstr *branch, Value condition);
// The cursor stands at the block's last instruction, which has edges. Takes the state over.
void branch_split(Domain *domain, State *state, const IrBlock *block, WayTaken *taken, void *context);
