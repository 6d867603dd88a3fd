// Runs a path under the belief of checkers/omission.h, and says whether the path bears it out.
#pragma once
#include "analysis/confirm/replay.h"

void belief_start(Replay *replay);
// Before an instruction. Returns false if the variable has been dealt with, so that the run is of no use.
bool belief_allows(Replay *replay, const Run *run);
// After a call, on each of its outcomes: takes an unknown result for a new resource.
void belief_acquire(Replay *replay, State *state, const IrInstr *call);
// At a loss. Returns the release that the path has missed, or UINT32_MAX if it was right to.
uint32_t belief_missed_release(Replay *replay, const Run *run);
