// The means by which a rule's text puts a candidate into words.
#pragma once
#include "analysis/domain/limits.h"
#include "analysis/domain/state/state.h"
#include "analysis/ir/cfg.h"

typedef struct FlowNote {
    FlowPlace place;
    const char *text;
    // If not 0, the notes go on inside that callee (1 + FlowCallee.index), at this clause's witness.
    uint16_t callee, clause;
    uint16_t body, depth; // the FlowTask.number of the function that it is in, and how many calls lead there
} FlowNote;

// One candidate's message and notes, while they are put into words.
typedef struct Wording {
    const Cfg *cfg; // of the function that is checked
    Arena *arena;
    FlowNote notes[MAX_NOTES];
    const Event *events[MAX_NOTES]; // for each note: the event that it describes, or NULL
    uint32_t note_count;
} Wording;

#define WORDING_FORMAT(position) __attribute__((format(printf, position, (position) + 1)))

WORDING_FORMAT(2) const char *wording_format(const Wording *wording, const char *format, ...);
// Leaves out a note that reads the same as one at that place.
WORDING_FORMAT(3) void wording_note(Wording *wording, FlowPlace place, const char *format, ...);
const char *wording_term(const Wording *wording, const Term *term);
// "freed", "closed", "reallocated" or "released".
const char *wording_verb(const Event *died);
// What a function does itself, as in "'f' releases it here".
const char *wording_deed(Deed deed);

static inline const IrInstr *wording_instr(const Wording *wording, FlowPlace place) {
    return &wording->cfg->unit->instrs[wording->cfg->function->instrs.first + place.instr];
}

static inline const char *wording_function(const Wording *wording) {
    const IrUnit *unit = wording->cfg->unit;
    return ir_string(unit, unit->symbols[wording->cfg->function->symbol].name);
}
