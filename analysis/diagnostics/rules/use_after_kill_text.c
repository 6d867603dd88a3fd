// The words of the rule use-after-kill.
#include "analysis/checkers/use_after_kill.h"
#include "analysis/diagnostics/notes.h"
#include "analysis/diagnostics/rule_text.h"

static const char *word(Wording *wording, const Candidate *candidate) {
    const char *value = candidate->names[0];
    const Event *died = candidate->changed;
    notes_history(wording, candidate);
    if (died->kind == EVENT_SCOPE_ENDED)
        return wording_format(wording, "'%s' is used after the scope of '%s' has ended", value,
                              died->subject);
    if (candidate->problem == USE_OF_KILLED)
        return wording_format(wording, "'%s' is used after it was %s", value, wording_verb(died));
    return wording_format(wording, "'%s' is used after '%s', which it depends on, was %s", value,
                          died->subject, wording_verb(died));
}

const RuleText use_after_kill_text = {
    .word = word,
    .about =
        {
            .summary = "A resource is used after it was released or moved.",
            .details =
                "Once a resource is killed, no value that may be it or depend on it can be read, written, "
                "passed on or returned. Use it before the release, or copy out what you need. Comparing or "
                "copying the pointer itself is allowed.",
            .wrong = "#include <stdlib.h>\n"
                     "\n"
                     "int take(int *cell) {\n"
                     "    free(cell);\n"
                     "    return *cell;\n"
                     "}\n",
            .right = "#include <stdlib.h>\n"
                     "\n"
                     "int take(int *cell) {\n"
                     "    int value = *cell;\n"
                     "    free(cell);\n"
                     "    return value;\n"
                     "}\n",
            .cwe = 416,
        },
};
