// The words of the rule double-kill.
#include "analysis/checkers/double_kill.h"
#include "analysis/diagnostics/notes.h"
#include "analysis/diagnostics/rule_text.h"

static const char *word(Wording *wording, const Candidate *candidate) {
    const char *value = candidate->names[0];
    notes_history(wording, candidate);
    if (candidate->problem == CALLED_TWICE)
        return wording_format(wording, "'%s' is called a second time, but may be called only once", value);
    if (candidate->changed->is_move)
        return wording_format(wording, "'%s' is released after it was reallocated", value);
    return wording_format(wording, "'%s' is %s a second time", value, wording_verb(candidate->changed));
}

const RuleText double_kill_text = {
    .word = word,
    .about =
        {
            .summary = "A resource is released twice.",
            .details =
                "A call would kill a resource that is already dead on some path, perhaps through an alias or "
                "inside a helper. Give each path one release, or set the pointer to NULL after the first.",
            .wrong = "#include <stdio.h>\n"
                     "\n"
                     "void finish(FILE *log, int failed) {\n"
                     "    if (failed)\n"
                     "        fclose(log);\n"
                     "    fclose(log);\n"
                     "}\n",
            .right = "#include <stdio.h>\n"
                     "\n"
                     "void finish(FILE *log, int failed) {\n"
                     "    if (failed)\n"
                     "        fputs(\"failed\\n\", log);\n"
                     "    fclose(log);\n"
                     "}\n",
            .cwe = 415,
        },
};
