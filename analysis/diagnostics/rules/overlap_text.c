// The words of the rule overlap. Those of a SEPARATE that does not hold are in precondition_text.c.
#include "analysis/diagnostics/rule_text.h"

// Names: the function that writes, the object, and the other function.
static const char *word(Wording *wording, const Candidate *candidate) {
    const char *const *names = candidate->names;
    return wording_format(wording, "'%s' changes '%s' while '%s', which runs in parallel, touches it",
                          names[0], names[1], names[2]);
}

const RuleText overlap_text = {
    .word = word,
    .about =
        {
            .summary = "Arguments that must be separate may be the same.",
            .details =
                "A SEPARATE clause needs arguments that share no resource, and PARALLEL needs calls of which "
                "neither touches what the other changes. Pass distinct resources, or copy one first.",
            .wrong = "#include <capstate.h>\n"
                     "\n"
                     "typedef struct list list;\n"
                     "void list_splice(list *into, list *from) SEPARATE(into, from);\n"
                     "\n"
                     "void gather(list *all, list *some) {\n"
                     "    list_splice(all, all);\n"
                     "}\n",
            .right = "#include <capstate.h>\n"
                     "\n"
                     "typedef struct list list;\n"
                     "void list_splice(list *into, list *from) SEPARATE(into, from);\n"
                     "\n"
                     "void gather(list *all, list *some) {\n"
                     "    list_splice(all, some);\n"
                     "}\n",
        },
};
