// A finished finding: all that a report needs, with nothing left to look up.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "analysis/base/rule.h"

// Lines and byte columns count from 1. The end is the start of the last token.
typedef struct FindingPlace {
    const char *file; // as in the unit; "" with line 0 if the place is not known
    uint32_t line, column;
    uint32_t end_line, end_column;
} FindingPlace;

typedef struct FindingNote {
    FindingPlace place;
    const char *message;
    const char *function; // the one that the place is in, or ""
    uint32_t depth;       // 0 in the finding's own function, 1 in its callee, and so on
} FindingNote;

// No string is NULL.
typedef struct Finding {
    Rule rule;
    FindingPlace place;
    const char *message;   // without the rule's name
    const char *function;  // "" outside any
    const char *subject;   // the expression that it is about, or ""
    const char *dimension; // of the state that it is about ("type.FirstState"), or ""
    const FindingNote *notes;
    uint32_t note_count;
    uint32_t notes_before; // how many notes lead up to 'place'; the rest go on inside the call there
    // What keeps a possible finding from being confirmed, or "" if it is confirmed. It completes the
    // sentence "this assumes that ...", and the finding's last note is that sentence.
    const char *assumption;
} Finding;

static inline bool finding_is_possible(const Finding *finding) {
    return finding->assumption[0] != '\0';
}
