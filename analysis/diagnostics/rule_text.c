// The words of one rule: its messages, and what 'capstate explain' says of it.
#include "analysis/diagnostics/rule_text.h"

#include <assert.h>

#define TEXT_ADDRESS(enumerator, name, module) &module##_text,

const RuleText *rule_text_of(Rule rule) {
    static const RuleText *const texts[RULE_COUNT] = {RULES(TEXT_ADDRESS)};
    assert(rule < RULE_COUNT);
    return texts[rule];
}
