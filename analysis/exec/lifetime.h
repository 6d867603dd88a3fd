// Uses and kills: the checkers see each first, and it takes effect only if none objects.
#pragma once
#include "analysis/checkers/checker.h"

// Reports a use of what is dead, and records any other for the summary.
void lifetime_use(Checking *checking, State *state, Value value);
// Uses what is stored in or reachable through the value.
void lifetime_use_deep(Checking *checking, State *state, Value value);
void lifetime_kill(Checking *checking, State *state, Value value, Kill kill);
void lifetime_kill_deep(Checking *checking, State *state, Value value, Kill kill);
