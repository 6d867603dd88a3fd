// The words of the rule escape.
#include "analysis/checkers/stack_escape.h"
#include "analysis/diagnostics/notes.h"
#include "analysis/diagnostics/rule_text.h"

static const char *word_object(Wording *wording, const Candidate *candidate, const char *how) {
    const EscapedObject *what = candidate->detail;
    notes_path(wording, candidate->trace, NULL);
    if (candidate->problem == ESCAPE_BY_STORE)
        wording_note(wording, candidate->later, "it is still there when the function returns");
    if (*what == ESCAPED_STACK_BLOCK)
        return wording_format(wording, "'%s' is on this function's stack, but %s", candidate->names[0], how);
    if (*what == ESCAPED_SCOPED)
        return wording_format(wording, "'%s' is SCOPED, but %s", candidate->names[0], how);
    return wording_format(wording, "the address of the local '%s' %s", candidate->names[0], how);
}

static const char *word(Wording *wording, const Candidate *candidate) {
    const char *name = candidate->names[0];
    switch ((StackEscape)candidate->problem) {
    case ESCAPE_BY_RETURN:
        return word_object(wording, candidate, "is returned");
    case ESCAPE_IN_RESULT:
        return word_object(wording, candidate, "is stored in what is returned");
    case ESCAPE_BY_STORE:
        return word_object(wording, candidate, "is stored where it outlives the call");
    case ESCAPE_BY_KEEPING:
        return wording_format(wording, "'%s' is SCOPED, but is kept beyond the call", name);
    case ESCAPE_PAST_SCOPE:
    case ESCAPE_PAST_RETURN:
        break;
    }
    wording_note(wording, candidate->later, "%s here, and nothing has waited for the thread",
                 candidate->problem == ESCAPE_PAST_SCOPE ? "its scope ends" : "the function returns");
    return wording_format(wording, "the address of the local '%s' is given to a thread that may outlive it",
                          name);
}

const RuleText stack_escape_text = {
    .word = word,
    .about =
        {
            .summary = "A value outlives its scope.",
            .details =
                "The address of a local, or a value that is only lent (SCOPED), is returned or stored where "
                "it lasts longer. Copy the data, or let the caller provide the storage.",
            .wrong = "#include <stdio.h>\n"
                     "\n"
                     "char *label(int id) {\n"
                     "    char text[16];\n"
                     "    snprintf(text, sizeof text, \"#%d\", id);\n"
                     "    return text;\n"
                     "}\n",
            .right = "#include <stdio.h>\n"
                     "\n"
                     "char *label(int id, char *text, size_t size) {\n"
                     "    snprintf(text, size, \"#%d\", id);\n"
                     "    return text;\n"
                     "}\n",
            .cwe = 562,
        },
};
