// The words of the rule wrong-owner. Its message is in precondition_text.c.
#include "analysis/diagnostics/rule_text.h"

const RuleText wrong_owner_text = {
    .about =
        {
            .summary = "A value is given back to something that it did not come from.",
            .details =
                "A FROM clause needs a value that was derived from that very argument, such as a row of this "
                "table. Pass the owner that produced it.",
            .wrong = "#include <capstate.h>\n"
                     "\n"
                     "typedef struct table table;\n"
                     "typedef struct row row;\n"
                     "row *table_first(table *t) REACHES(return, t);\n"
                     "void table_erase(table *t, row *r) FROM(r, t);\n"
                     "\n"
                     "void erase_first(table *users, table *groups) {\n"
                     "    table_erase(users, table_first(users));\n"
                     "    table_erase(groups, table_first(users));\n"
                     "}\n",
            .right = "#include <capstate.h>\n"
                     "\n"
                     "typedef struct table table;\n"
                     "typedef struct row row;\n"
                     "row *table_first(table *t) REACHES(return, t);\n"
                     "void table_erase(table *t, row *r) FROM(r, t);\n"
                     "\n"
                     "void erase_first(table *users, table *groups) {\n"
                     "    table_erase(users, table_first(users));\n"
                     "    table_erase(groups, table_first(groups));\n"
                     "}\n",
        },
};
