// The words of the rule contract.
#include <string.h>

#include "analysis/checkers/conformance.h"
#include "analysis/diagnostics/notes.h"
#include "analysis/diagnostics/rule_text.h"

static const char *breach(const Wording *wording, const Candidate *candidate) {
    switch ((Breach)candidate->problem) {
    case BREACH_NOT_KILLED:
        return "is not released, though KILL says so";
    case BREACH_NOT_RETAINED:
        return "gains no reference, though RETAIN says so";
    case BREACH_NOT_FRESH:
        return "is not a new resource, though FRESH says so";
    case BREACH_NOT_SAME:
        return wording_format(wording, "is not '%s', though SAME says so", candidate->names[1]);
    case BREACH_STATE:
        return wording_format(wording, "is left %s, not %s", wording_term(wording, candidate->actual),
                              wording_term(wording, candidate->needed));
    case BREACH_UNSAID_KILL:
        return wording_format(wording, "is %s, but no KILL says so", wording_verb(candidate->related));
    case BREACH_UNSAID_KEEPING:
        break;
    }
    return "is kept beyond the call, but no clause says so";
}

static const char *word(Wording *wording, const Candidate *candidate) {
    const char *path = candidate->names[0];
    const char *subject = strcmp(path, "the result") != 0 ? wording_format(wording, "'%s'", path) : path;
    notes_path(wording, candidate->trace, NULL);
    if (candidate->callback)
        return wording_format(wording, "%s %s", subject, breach(wording, candidate));
    return wording_format(wording, "'%s' breaks its contract: %s %s", wording_function(wording), subject,
                          breach(wording, candidate));
}

const RuleText conformance_text = {
    .word = word,
    .about =
        {
            .summary = "A function does not do what its clauses promise.",
            .details =
                "At some exit the body leaves a resource otherwise than its clauses say, or a callback does "
                "not fit the type that it is passed as. Fix the body or the clauses. TRUSTED switches this "
                "check off for one function.",
            .wrong = "#include <capstate.h>\n"
                     "\n"
                     "typedef struct STATES(Closed, Open) port port;\n"
                     "void port_close(port *p) CAP(p, Open -> Closed);\n"
                     "void port_flush(port *p) CAP(p, Open);\n"
                     "\n"
                     "void hang_up(port *p) CAP(p, Open -> Closed) {\n"
                     "    port_flush(p);\n"
                     "}\n",
            .right = "#include <capstate.h>\n"
                     "\n"
                     "typedef struct STATES(Closed, Open) port port;\n"
                     "void port_close(port *p) CAP(p, Open -> Closed);\n"
                     "void port_flush(port *p) CAP(p, Open);\n"
                     "\n"
                     "void hang_up(port *p) CAP(p, Open -> Closed) {\n"
                     "    port_flush(p);\n"
                     "    port_close(p);\n"
                     "}\n",
        },
};
