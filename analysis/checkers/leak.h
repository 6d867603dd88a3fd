// The rule leak: an owned resource is lost, and the path goes on to a return or round a loop.
#pragma once
#include "analysis/checkers/checker.h"

// A replay has no end at which to report. This raises the leak that is sought, if the path has just shown it,
// and returns whether that is of something that went out of sight.
bool leak_raise_sought(Checking *checking);
