#include "analysis/base/rule.h"

#include <string.h>

#define NAME(enumerator, name, module) name,

static const char *const names[RULE_COUNT] = {RULES(NAME)};

const char *rule_name(Rule rule) {
    return names[rule];
}

Rule rule_named(const char *name) {
    Rule rule = 0;
    while (rule < RULE_COUNT && strcmp(names[rule], name) != 0)
        rule++;
    return rule;
}
