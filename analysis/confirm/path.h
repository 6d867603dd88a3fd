// Runs one path up to its next fork, and hands the ways on to the search.
#pragma once
#include "analysis/confirm/replay.h"

// Takes the run over.
void path_advance(Search *search, Run run);
