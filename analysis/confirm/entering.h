// Decides which calls a path follows into their bodies. A summary stands in for the rest, and a contract that
// a person wrote is always taken at its word.
#pragma once
#include "analysis/confirm/replay.h"

// A Descend, whose context is the Replay.
bool entering_descend(void *context, State *state, const Call *asked);
// Makes a lead of each call that did its part of a hit on a summary's word. Returns whether any is new.
bool entering_add_leads(Replay *replay, const Hit *hit);
