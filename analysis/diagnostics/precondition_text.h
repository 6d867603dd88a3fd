// The words for a call that does not meet a precondition, whichever rule reports it.
#pragma once
#include "analysis/checkers/candidate.h"
#include "analysis/diagnostics/wording.h"

// Returns the message of a candidate that has an 'unmet' clause, and adds its notes.
const char *precondition_text_of(Wording *wording, const Candidate *candidate);
