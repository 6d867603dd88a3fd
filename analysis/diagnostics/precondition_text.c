// The words for a call that does not meet a precondition, whichever rule reports it.
#include "analysis/diagnostics/precondition_text.h"

#include <string.h>

#include "analysis/diagnostics/notes.h"

// Names: the value, the owner and the callee.
static const char *word_from(Wording *wording, const Candidate *candidate) {
    const char *const *names = candidate->names;
    notes_history(wording, candidate);
    return wording_format(wording, "'%s' does not come from '%s', as '%s' needs", names[0], names[1],
                          names[2]);
}

// Names: the two arguments and the callee. With CLAUSE_MAYBE, the one that is passed twice and the callee.
static const char *word_separate(Wording *wording, const Candidate *candidate) {
    const char *const *names = candidate->names;
    if (candidate->unmet->flags & CLAUSE_MAYBE)
        return wording_format(
            wording, "'%s' is passed twice, so '%s' changes its state while it still needs the old one",
            names[0], names[1]);
    notes_path(wording, candidate->trace, NULL);
    if (!strcmp(names[0], names[1]))
        return wording_format(wording, "'%s' is passed twice, but '%s' needs separate objects", names[0],
                              names[2]);
    return wording_format(wording, "'%s' and '%s' overlap, but '%s' needs them to be separate", names[0],
                          names[1], names[2]);
}

const char *precondition_text_of(Wording *wording, const Candidate *candidate) {
    switch ((PreconditionKind)candidate->unmet->kind) {
    case PRECONDITION_FROM:
        return word_from(wording, candidate);
    case PRECONDITION_SEPARATE:
        return word_separate(wording, candidate);
    }
    return "";
}
