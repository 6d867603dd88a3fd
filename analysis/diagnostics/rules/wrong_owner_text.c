// The words of the rule wrong-owner.
#include "analysis/diagnostics/notes.h"
#include "analysis/diagnostics/rule_text.h"

static const char *word(Wording *wording, const Candidate *candidate) {
    notes_history(wording, candidate);
    return wording_format(wording, "'%s' does not come from '%s', as '%s' needs", candidate->names[0],
                          candidate->names[1], candidate->names[2]);
}

const RuleText wrong_owner_text = {
    .word = word,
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
