// The words of the rule unproven.
#include "analysis/diagnostics/rule_text.h"

static const char *word(Wording *wording, const Candidate *candidate) {
    const char *value = candidate->names[0];
    const char *name = candidate->names[1];
    switch ((LossKind)candidate->problem) {
    case LOSS_UNKNOWN_CODE:
        return wording_format(
            wording, "'%s' is passed to code that is not known, so what becomes of it is not checked", value);
    case LOSS_HAVOC:
        return wording_format(
            wording, "what is stored in '%s' may be changed here, so what becomes of it is not checked",
            value);
    case LOSS_GLOBALS:
        return "more globals are in use here than can be followed";
    case LOSS_ALIASES:
        return wording_format(wording, "'%s' may have aliases that are no longer followed", value);
    case LOSS_WEAK_KILL:
        return wording_format(wording, "whether '%s' is released here is not known", value);
    case LOSS_WEAK_DEEP_KILL:
        return wording_format(wording, "whether what is in '%s' is released here is not known", value);
    case LOSS_COUNTED_KILL:
        return wording_format(wording, "whether '%s' is released here depends on data that is not known",
                              value);
    case LOSS_MAYBE_KILLED:
        return wording_format(wording, "'%s' may have been released", value);
    case LOSS_MAYBE_LEAKED:
        return wording_format(wording, "it is not known whether '%s' is released on every path", value);
    case LOSS_STATE:
        return wording_format(wording, "the state of '%s' is not known here, and it must be %s", value,
                              wording_term(wording, candidate->needed));
    case LOSS_OWNER:
        return wording_format(wording, "it is not known whether '%s' comes from '%s'", value, name);
    case LOSS_SEPARATION:
        return "it is not known whether the arguments are separate";
    case LOSS_EFFECTS:
        return "the effects of this call are not known";
    case LOSS_PARALLEL_EFFECTS:
        return wording_format(wording, "the effects of '%s' are not known", name);
    case LOSS_CALLBACK:
        return wording_format(wording, "nothing is known of '%s', so it may not fit its type", name);
    case LOSS_HOOK:
        return wording_format(wording, "'%s' may have been replaced by a function that is not known", name);
    case LOSS_CONDITIONS:
        return wording_format(wording, "'%s' has too many conditions to follow what it does to '%s'", name,
                              value);
    case LOSS_LOOP_STATES:
        return "this loop has more states than can be kept apart";
    case LOSS_SEARCH:
        return "more values are linked here than can be searched";
    case LOSS_COARSE_JOINS:
        return wording_format(wording, "'%s' has reached its budget, so its paths are joined coarsely", name);
    case LOSS_PART_UNCHECKED:
        return wording_format(wording, "'%s' has reached its budget, so only a part of it is checked", name);
    case LOSS_SCOPED_VALUE: // the escape checker has it
        break;
    }
    return "";
}

const RuleText unproven_text = {
    .word = word,
    .about =
        {
            .summary = "The checker had to give the benefit of the doubt.",
            .details =
                "Reported only with --strict: a resource went to a function with no body, clause or model, a "
                "state was unknown where one was needed, or a budget was reached. Annotate or model the "
                "function, or check its source too.",
            .wrong = "#include <capstate.h>\n"
                     "#include <stdlib.h>\n"
                     "\n"
                     "void submit(char *job);\n"
                     "\n"
                     "void start(void) {\n"
                     "    submit(calloc(1, 64));\n"
                     "}\n",
            .right = "#include <capstate.h>\n"
                     "#include <stdlib.h>\n"
                     "\n"
                     "void submit(char *job) KILL(job);\n"
                     "\n"
                     "void start(void) {\n"
                     "    submit(calloc(1, 64));\n"
                     "}\n",
        },
};
