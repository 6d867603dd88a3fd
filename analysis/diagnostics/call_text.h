// The notes that lead into a callee. They read the same whether a replay or a summary's witness gives them.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/contracts/clause_kinds.h"

// What a call does with the resource that a finding is about.
typedef enum Handover {
    HANDOVER_ARGUMENT,
    HANDOVER_RESULT,
    HANDOVER_NONE, // the callee reaches it through a global
} Handover;

// "'f' passes it to 'g'"
const char *call_text_handover(Arena *arena, const char *function, Handover handover, const char *callee);
// "'g' releases it here"
const char *call_text_deed(Arena *arena, const char *function, Deed deed);
