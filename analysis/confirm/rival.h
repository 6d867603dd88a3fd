// A rival is a path that makes the same turns in the function as the faulty one, and meets the same
// environment, but is harmless because a callee went another way. The function cannot tell the two apart. Its
// author may well know that the callee goes the harmless way, so the finding is no more than possible.
#pragma once
#include "analysis/confirm/replay.h"

void rival_reach_end(Search *search, const Run *run);
// Whether the search for a rival goes on with a run that has just made this turn.
bool rival_allows(Search *search, Run *run, const Turn *turn);
const Turn *rival_find(Replay *replay, const Hit *hit); // where the faulty path parts from it, or NULL
