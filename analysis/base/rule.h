// The rules that findings are filed under. Their names are part of the public interface.
#pragma once

// RULE(enumerator, name, module). A rule has MODULE_checker in checkers/, and MODULE_text in
// diagnostics/rules/.
#define RULES(RULE)                                                                                          \
    RULE(USE_AFTER_KILL, "use-after-kill", use_after_kill)                                                   \
    RULE(DOUBLE_KILL, "double-kill", double_kill)                                                            \
    RULE(INVALID_KILL, "invalid-kill", invalid_kill)                                                         \
    RULE(LEAK, "leak", leak)                                                                                 \
    RULE(WRONG_STATE, "wrong-state", wrong_state)                                                            \
    RULE(WRONG_OWNER, "wrong-owner", wrong_owner)                                                            \
    RULE(ESCAPE, "escape", stack_escape)                                                                     \
    RULE(OVERLAP, "overlap", overlap)                                                                        \
    RULE(EFFECT, "effect", effect)                                                                           \
    RULE(CONTRACT, "contract", conformance)                                                                  \
    RULE(ANNOTATION, "annotation", annotation)                                                               \
    RULE(UNPROVEN, "unproven", unproven)

#define RULE_ENUMERATOR(enumerator, name, module) RULE_##enumerator,

typedef enum Rule {
    RULES(RULE_ENUMERATOR) RULE_COUNT
} Rule;

const char *rule_name(Rule rule);  // "use-after-kill"
Rule rule_named(const char *name); // RULE_COUNT if there is none
