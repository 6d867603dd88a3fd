// Turns the events of a trace into notes.
#pragma once
#include "analysis/checkers/candidate.h"
#include "analysis/diagnostics/wording.h"

// The last few branches that led from 'since', which may be NULL, to 'trace'.
void notes_path(Wording *wording, const Event *trace, const Event *since);
void notes_event(Wording *wording, const Event *event);
// Where the candidate's resource came from, how it ended, and the way between.
void notes_history(Wording *wording, const Candidate *candidate);
