// The words of the findings and notes that come from the whole program, and not from one function's checkers.
#include "analysis/diagnostics/program_text.h"

#include "analysis/base/rule.h"
#include "analysis/base/suggestion.h"

const char *program_text_member(Arena *arena, const char *owner, const char *member) {
    return arena_format(arena, "%s->%s", owner, member);
}

const char *program_text_forgotten(Arena *arena, const char *subject, const char *acquirer) {
    return arena_format(arena, "'%s', from '%s', is not released with its owner", subject, acquirer);
}

const char *program_text_destructor(Arena *arena, const char *destructor, const char *type,
                                    const char *member) {
    return arena_format(arena, "'%s' releases a '%s' here, but not its member '%s'", destructor, type,
                        member);
}

const char *program_text_conflict(Arena *arena, const char *function) {
    return arena_format(arena, "the clauses of '%s' conflict with those in another file", function);
}

const char *program_text_conflict_note(void) {
    return "its body is checked against these";
}

const char *program_text_unknown_rule(Arena *arena, const char *name) {
    if (!name[0])
        return "capstate-ignore needs a rule, as in 'capstate-ignore(leak): reason'";
    Suggestion suggestion = {.wrong = name};
    for (Rule rule = 0; rule < RULE_COUNT; rule++)
        suggestion_offer(&suggestion, rule_name(rule));
    if (!suggestion.best)
        return arena_format(arena, "unknown rule '%s' in capstate-ignore", name);
    return arena_format(arena, "unknown rule '%s' in capstate-ignore; did you mean '%s'?", name,
                        suggestion.best);
}

const char *program_text_unsettled(Arena *arena, const char *function) {
    return arena_format(arena, "the contract of the recursive function '%s' did not settle within its budget",
                        function);
}

const char *program_text_likewise(Arena *arena, const char *message) {
    return arena_format(arena, "likewise here: %s", message);
}

const char *program_text_assumes(Arena *arena, const char *assumption) {
    return arena_format(arena, "this assumes that %s", assumption);
}

const char *program_text_not_yet_released(Arena *arena, const char *member) {
    return arena_format(arena, "the code that does release '%s' has not run by then", member);
}

const char *program_text_many_misuse(Arena *arena, uint32_t callers, const char *helper) {
    return arena_format(arena, "%u callers misuse '%s' in the same way", callers, helper);
}
