#include "analysis/base/rule.h"

#include <string.h>

static const char *const names[RULE_COUNT] = {
    "use-after-kill", "double-kill", "invalid-kill", "leak",     "wrong-state", "wrong-owner",
    "escape",         "overlap",     "effect",       "contract", "annotation",  "unproven",
};

const char *rule_name(Rule rule) {
    return names[rule];
}

Rule rule_named(const char *name) {
    Rule rule = 0;
    while (rule < RULE_COUNT && strcmp(names[rule], name) != 0)
        rule++;
    return rule;
}
