#include "analysis/contracts/forms.h"

#include <string.h>

#include "analysis/base/memory.h"
#include "analysis/contracts/contract.h"

const Form forms[] = {
    {"CAP", "eT?nt", "p, State -> State", ROLE_STATE, CLAUSE_CAP, 0},
    {"KILL", "e", "p", ROLE_KILL, CLAUSE_KILL, 0},
    {"FRESH", "e?t*", "x, State...", ROLE_FRESH, CLAUSE_FRESH, 0},
    {"KILLED_BY", "en*", "x, function...", ROLE_REMARK, CLAUSE_FRESH, 0},
    {"RETAIN", "e*", "p", ROLE_EACH, CLAUSE_RETAIN, 0},
    {"SAME", "ee", "x, p", ROLE_ASSIGN, CLAUSE_SAME, 0},
    {"REACHES", "ee*", "x, p...", ROLE_TIE, CLAUSE_REACHES, 0},
    {"HOLDS", "ee*", "box, p", ROLE_TIE, CLAUSE_HOLDS, 0},
    {"OWNS", "ee*", "box, p", ROLE_TIE, CLAUSE_OWNS, 0},
    {"FROM", "ee", "x, p", ROLE_TIE, CLAUSE_FROM, 0},
    {"SEPARATE", "ee*", "a, b...", ROLE_PAIRS, CLAUSE_SEPARATE, 0},
    {"SCOPED", "e*", "p", ROLE_EACH, CLAUSE_SCOPED, 0},
    {"WHEN", "e?c*", "condition, clause...", ROLE_GROUP, GROUP_WHEN, 0},
    {"IS", "et?nt", "p, State", ROLE_STATE, CLAUSE_IS, 0},
    {"ASSUME", "e", "condition", ROLE_GROUP, GROUP_ASSUME, 0},
    {"EFFECTS", "?c*", "read(a), write(b), io", ROLE_EFFECTS, 0, 0},
    {"PURE", NULL, NULL, ROLE_EFFECTS, 0, 0},
    {"read", "e*", "p", ROLE_ACCESS, false, 0},
    {"write", "e*", "p", ROLE_ACCESS, true, 0},
    {"io", NULL, NULL, ROLE_FLAG, CONTRACT_IO, 0},
    {"CALLS", "e*", "f(x)", ROLE_CALLS, CLAUSE_CALLS, 0},
    {"PARALLEL", "e*", "f(a), g(b)", ROLE_CALLS, CLAUSE_CALLS, CLAUSE_PARALLEL},
    {"TRUSTED", NULL, NULL, ROLE_FLAG, CONTRACT_TRUSTED, 0},
    {"STATES", "t*", "A, B...", ROLE_TYPE, TYPE_FORM_STATES, 0},
    {"FINAL", "t*", "State...", ROLE_TYPE, TYPE_FORM_FINAL, 0},
    {"DUALS", "nn", "A, B", ROLE_TYPE, TYPE_FORM_DUALS, 0},
    {"PROTOCOL", "ynt", "type, Name, term", ROLE_PROTOCOL, 0, 0},

    // What libc and inferred contracts need beyond the macros of capstate.h.
    {"write_bytes", "e*", "p", ROLE_ACCESS, true, CLAUSE_NUMBERS},
    {"USES", "e*", "p", ROLE_EACH, CLAUSE_USES, 0},
    {"USES_AFTER", "ee", "p, killed", ROLE_TIE, CLAUSE_USES_AFTER, 0},
    {"KEEPS", "e*", "p", ROLE_EACH, CLAUSE_KEEPS, 0},
    {"FORGETS", "e*", "p", ROLE_EACH, CLAUSE_FORGETS, 0},
    {"CHANGES", "e*", "place", ROLE_EACH, CLAUSE_CHANGES, 0},
    {"CHANGES_ALL", "e*", "p", ROLE_EACH, CLAUSE_CHANGES, CLAUSE_WHOLE},
    {"COPIES", "ee?e", "to, from, size", ROLE_OPERANDS, CLAUSE_COPIES, 0},
    {"FILLS", "e?ee", "p, byte, size", ROLE_OPERANDS, CLAUSE_FILLS, 0},
    {"INTO", "ee", "x, p", ROLE_ASSIGN, CLAUSE_SAME, CLAUSE_INSIDE},
    {"SETS", "e?r", "x, low..high", ROLE_ASSIGN, CLAUSE_SETS, 0},
    {"STATIC", "e", "x", ROLE_ASSIGN, CLAUSE_STATIC, 0},
    {"STACK", "e", "x", ROLE_ASSIGN, CLAUSE_STACK, 0},
    {"DEAD", "e", "x", ROLE_ASSIGN, CLAUSE_DEAD, 0},
    {"SPAWNS", "e*", "f(x)", ROLE_CALLS, CLAUSE_CALLS, CLAUSE_SPAWNED},
    {"OUTCOME", "e?c*", "condition, clause...", ROLE_GROUP, GROUP_OUTCOME, 0},
    {"DECLARED", "c*", "clause...", ROLE_WRAPPER, 0, CLAUSE_DECLARED},
    {"MAYBE", "c*", "clause...", ROLE_WRAPPER, 0, CLAUSE_MAYBE},
    {"NONZERO", "c*", "SETS(x)", ROLE_WRAPPER, 0, CLAUSE_NOT_ZERO},
    {"CONCURRENT", "c*", "SPAWNS(f(x))", ROLE_WRAPPER, 0, CLAUSE_PARALLEL},
    {"NUMBERS", "c*", "CHANGES_ALL(p)", ROLE_WRAPPER, 0, CLAUSE_NUMBERS},
    {"COUNTED", "c*", "KILL(p)", ROLE_WRAPPER, 0, CLAUSE_COUNTED},
    {"BYTES", "ec*", "count, clause...", ROLE_WRAPPER, 0, 0},
    {"IN_PLACE", "nc*", "type, clause...", ROLE_WRAPPER, 0, CLAUSE_IN_PLACE},
    {"EMBEDDABLE", "nc*", "type, KILL(p)", ROLE_WRAPPER, 0, CLAUSE_EMBEDDABLE},
    {"VIA", "en", "p, function", ROLE_REMARK, CLAUSE_KILL, 0},
    {"INSET", "ee", "x, bytes", ROLE_REMARK, CLAUSE_FRESH, 0},
    {"RECLAIMED", "e", "x", ROLE_REMARK, CLAUSE_FRESH, CLAUSE_RECLAIMED},
    {"UNOWED", "e", "x", ROLE_REMARK, CLAUSE_FRESH, CLAUSE_UNOWED},
    {"NORETURN", NULL, NULL, ROLE_FLAG, CONTRACT_NORETURN, 0},
    {"RETURNS_TWICE", NULL, NULL, ROLE_FLAG, CONTRACT_RETURNS_TWICE, 0},
    {"OPAQUE", NULL, NULL, ROLE_FLAG, CONTRACT_OPAQUE, 0},
    {"CHANGES_GLOBALS", NULL, NULL, ROLE_FLAG, CONTRACT_CHANGES_GLOBALS, 0},
    {"READS_GLOBALS", NULL, NULL, ROLE_FLAG, CONTRACT_READS_GLOBALS, 0},
    {"WAITS", NULL, NULL, ROLE_FLAG, CONTRACT_WAITS, 0},
    {"INEXACT", NULL, NULL, ROLE_FLAG, CONTRACT_INEXACT, 0},
    {"COMPLETE", NULL, NULL, ROLE_FLAG, CONTRACT_INFERRED, 0},
    {"EXACT", NULL, NULL, ROLE_DIRECTIVE, DIRECTIVE_EXACT, 0},
    {"EXHAUSTIVE", NULL, NULL, ROLE_DIRECTIVE, DIRECTIVE_EXHAUSTIVE, 0},
    {"NAMED", "e*", "parameter...", ROLE_DIRECTIVE, DIRECTIVE_NAMED, 0},
    {"LAYOUT", "ee", "path, raw path", ROLE_DIRECTIVE, DIRECTIVE_LAYOUT, 0},
    {"SYSTEM", NULL, NULL, ROLE_DIRECTIVE, DIRECTIVE_SYSTEM, 0},
    {"REENTRANT", "n*", "enumerator...", ROLE_TYPE, TYPE_FORM_REENTRANT, 0},
    {"BY_ADDRESS", NULL, NULL, ROLE_TYPE, TYPE_FORM_BY_ADDRESS, 0},
};

const uint32_t form_count = COUNT_OF(forms);

const Form *form_named(const char *name) {
    if (strncmp(name, "CS_", 3) == 0)
        name += 3;
    for (uint32_t i = 0; i < form_count; i++)
        if (forms[i].name[0] == name[0] && strcmp(forms[i].name, name) == 0)
            return &forms[i];
    return NULL;
}

const Form *form_of(FormRole role, uint32_t value) {
    for (uint32_t i = 0; i < form_count; i++)
        if (forms[i].role == role && forms[i].value == value)
            return &forms[i];
    return NULL;
}
