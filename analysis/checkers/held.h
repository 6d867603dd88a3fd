// The part of the rule leak that is about locks and references that the caller can reach.
#pragma once
#include "analysis/checkers/checker.h"

// Finds the locks and references that are held at some exits only.
void held_check(Checking *checking, States *outcomes);
// Records what this exit holds of the leak that is sought, if it is like the exits at which that was found.
void held_check_sought(Checking *checking, const State *exit);
