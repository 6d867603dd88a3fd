// The words of the rule effect.
#include "analysis/checkers/effect.h"
#include "analysis/diagnostics/rule_text.h"

static bool is_pure(const Contract *contract) {
    EACH_CLAUSE(clause, contract)
        if (clause->kind == CLAUSE_USES)
            return false;
    return !(contract->flags & CONTRACT_IO);
}

static const char *what_it_does(const Wording *wording, const Candidate *candidate) {
    switch ((EffectProblem)candidate->problem) {
    case READS_VARIABLE:
        return wording_format(wording, "reads '%s'", candidate->names[0]);
    case READS_TARGET:
        return wording_format(wording, "reads what '%s' points to", candidate->names[0]);
    case WRITES_VARIABLE:
        return wording_format(wording, "changes '%s'", candidate->names[0]);
    case WRITES_TARGET:
        return wording_format(wording, "changes what '%s' points to", candidate->names[0]);
    case DOES_IO:
        break;
    }
    return "does input or output";
}

static const char *word(Wording *wording, const Candidate *candidate) {
    const char *what = what_it_does(wording, candidate);
    if (candidate->callback)
        return wording_format(wording, "it %s, which the type's EFFECTS do not allow", what);
    const char *why = is_pure(candidate->detail) ? "it is PURE" : "its EFFECTS do not allow that";
    if (candidate->names[1])
        return wording_format(wording, "'%s' %s by calling '%s', but %s", wording_function(wording), what,
                              candidate->names[1], why);
    return wording_format(wording, "'%s' %s, but %s", wording_function(wording), what, why);
}

const RuleText effect_text = {
    .word = word,
    .about =
        {
            .summary = "A function does more than its EFFECTS or PURE allows.",
            .details =
                "The body, or something that it calls, reads, writes or does input or output that the clause "
                "does not list. Remove the effect, or declare it.",
            .wrong = "#include <capstate.h>\n"
                     "\n"
                     "int last;\n"
                     "\n"
                     "int twice(int n) PURE {\n"
                     "    last = n;\n"
                     "    return 2 * n;\n"
                     "}\n",
            .right = "#include <capstate.h>\n"
                     "\n"
                     "int last;\n"
                     "\n"
                     "int twice(int n) PURE {\n"
                     "    return 2 * n;\n"
                     "}\n",
        },
};
