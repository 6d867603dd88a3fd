// The notes that lead into a callee. They read the same whether a replay or a summary's witness gives them.
#include "analysis/diagnostics/call_text.h"

#include "analysis/diagnostics/wording.h"

static const char *verb_of(Handover handover) {
    switch (handover) {
    case HANDOVER_ARGUMENT:
        return "passes it to";
    case HANDOVER_RESULT:
        return "gets it from";
    case HANDOVER_NONE:
        break;
    }
    return "calls";
}

const char *call_text_handover(Arena *arena, const char *function, Handover handover, const char *callee) {
    return arena_format(arena, "'%s' %s '%s'", function, verb_of(handover), callee);
}

const char *call_text_deed(Arena *arena, const char *function, Deed deed) {
    return arena_format(arena, "'%s' %s here", function, wording_deed(deed));
}
