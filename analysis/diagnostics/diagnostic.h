// Turns a candidate into a finding with its message and notes. It refers to instructions and not to lines, so
// it can be stored.
#pragma once
#include "analysis/checkers/candidate.h"
#include "analysis/diagnostics/wording.h"

typedef struct FlowFinding {
    Rule rule;
    FlowPlace place;
    const char *text;
    const char *subject;     // the expression that it is about, or ""
    const char *dimension;   // of the state that it is about, or ""
    uint16_t callee, clause; // as in a note: where the offending call does it. Shown after the notes
    const FlowNote *notes;
    uint32_t note_count;
    uint32_t notes_after; // how many of the notes go on inside the call at 'place'
    FlowClues clues;
    // Set by confirmation.
    FlowNote assumption; // its text is as in Finding, or NULL if the finding is confirmed
    const char *helper;  // a callee that does the deed on some of its paths only, or NULL
} FlowFinding;

// 'cfg' is that of the function that is checked. All that the finding points to lives in 'arena'.
FlowFinding diagnostic_of(const Candidate *candidate, const Cfg *cfg, Arena *arena);
