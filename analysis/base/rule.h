// The rules that findings are filed under. Their names are part of the public interface.
#pragma once

typedef enum Rule {
    RULE_USE_AFTER_KILL,
    RULE_DOUBLE_KILL,
    RULE_INVALID_KILL,
    RULE_LEAK,
    RULE_WRONG_STATE,
    RULE_WRONG_OWNER,
    RULE_ESCAPE,
    RULE_OVERLAP,
    RULE_EFFECT,
    RULE_CONTRACT,
    RULE_ANNOTATION,
    RULE_UNPROVEN,
    RULE_COUNT
} Rule;

const char *rule_name(Rule rule);  // "use-after-kill"
Rule rule_named(const char *name); // RULE_COUNT if there is none
