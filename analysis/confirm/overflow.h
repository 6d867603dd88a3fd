// A callee's guard against overflow is there for all its callers, and says nothing of this one's data. Nor
// does a caller's test for an error mean that a length or a count can be less than zero.
#pragma once
#include "analysis/confirm/replay.h"

void overflow_note_return(Replay *replay, Run *run); // the run has just left a callee
// The run has just taken a way on this condition. Returns whether only a number at its type's limit does so.
bool overflow_is_needed(Replay *replay, const Run *run, Value condition);
