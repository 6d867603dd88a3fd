// A release is evidence: what a function releases on one path it owns on the others, whoever made it, and a
// call ahead of that release only borrowed it.
//
// The solver's states do not hold this belief. It only proposes suspected leaks, and confirmation seeks a
// path to each on which the belief does hold.
#pragma once
#include "analysis/checkers/checker.h"

// Whether the instruction is a call that is made to release the variable, or what is in it.
bool omission_releases(const Cfg *cfg, const FlowWorld *world, uint32_t instr, IrReg variable);
// After a pass has raised its own leaks.
void omission_propose(Checking *checking);
