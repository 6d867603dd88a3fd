// The words of the rule invalid-kill.
#include <string.h>

#include "analysis/checkers/invalid_kill.h"
#include "analysis/diagnostics/notes.h"
#include "analysis/diagnostics/rule_text.h"

static const char *reason(const Wording *wording, const Candidate *candidate) {
    switch ((InvalidKill)candidate->problem) {
    case KILL_OF_STACK:
        return "it is stack memory";
    case KILL_OF_LITERAL:
        return "it is a string literal";
    case KILL_OF_STATIC:
        return "it is static memory";
    case KILL_OF_CONTAINED:
        return "it is owned by another object, which will release it";
    case KILL_OF_MEMBER:
        return "it points to a member, not to the start of a block";
    case KILL_OF_INTERIOR:
        return "it points inside a block, not to its start";
    case KILL_BY_WRONG_RELEASER:
    case KILL_IS_VALID:
        break;
    }
    const char *fitting = candidate->born->name;
    return wording_format(wording, "it needs '%.*s', not '%s'", (int)strcspn(fitting, " "), fitting,
                          candidate->names[1]);
}

static const char *word(Wording *wording, const Candidate *candidate) {
    notes_history(wording, candidate);
    return wording_format(wording, "'%s' cannot be released here: %s", candidate->names[0],
                          reason(wording, candidate));
}

const RuleText invalid_kill_text = {
    .word = word,
    .about =
        {
            .summary = "Something is released that this function may not release.",
            .details =
                "The resource belongs to another releaser, or is stack, static, interior or owned memory. "
                "Release the very pointer that was acquired, with the function that matches the acquisition.",
            .wrong = "#include <stdio.h>\n"
                     "#include <stdlib.h>\n"
                     "\n"
                     "void touch(const char *path) {\n"
                     "    FILE *file = fopen(path, \"a\");\n"
                     "    if (file)\n"
                     "        free(file);\n"
                     "}\n",
            .right = "#include <stdio.h>\n"
                     "#include <stdlib.h>\n"
                     "\n"
                     "void touch(const char *path) {\n"
                     "    FILE *file = fopen(path, \"a\");\n"
                     "    if (file)\n"
                     "        fclose(file);\n"
                     "}\n",
            .cwe = 763,
        },
};
