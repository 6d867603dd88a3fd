// The words of the rule annotation. Its messages come from the parser and the binder of clauses.
#include "analysis/diagnostics/rule_text.h"

const RuleText annotation_text = {
    .about =
        {
            .summary = "A clause is malformed, or names something that does not exist.",
            .details =
                "The clause cannot be read, uses an unknown state, parameter or member, or conflicts with "
                "another declaration of the same function. It says nothing until it is corrected.",
            .wrong = "#include <capstate.h>\n"
                     "\n"
                     "typedef struct STATES(Closed, Open) port port;\n"
                     "void port_flush(port *p) CAP(p, Opened);\n",
            .right = "#include <capstate.h>\n"
                     "\n"
                     "typedef struct STATES(Closed, Open) port port;\n"
                     "void port_flush(port *p) CAP(p, Open);\n",
        },
};
