// The order in which paths are tried.
#pragma once
#include "analysis/confirm/replay.h"

void search_drop(Search *search, const Run *run);
void search_put_off(Search *search, Run run, Urgency urgency);
void search_push(Search *search, Run run);
Search search_start(Replay *replay, const struct Rival *rival, uint32_t steps);
// Paths meet here. Returns URGENCIES if one that came before stands for this one.
Urgency search_rank(Search *search, const Run *run);
Progress search_next(Search *search); // may be called again after SEARCH_FOUND
void search_free(Search *search);
