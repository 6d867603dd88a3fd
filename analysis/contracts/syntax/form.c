#include "analysis/contracts/syntax/form.h"

#include <string.h>

#include "analysis/base/memory.h"
#include "analysis/contracts/contract.h"

#define CLAUSE_FORM(name, arguments, usage, role, deed, traits)                                              \
    {#name, arguments, usage, role, CLAUSE_##name, 0},

const Form forms[] = {
    CLAUSE_KINDS(CLAUSE_FORM) // each kind's own name. The rest are other ways to write clauses
    {"KILLED_BY", "en*", "x, function...", ROLE_REMARK, CLAUSE_FRESH, 0},
    {"WHEN", "e?c*", "condition, clause...", ROLE_GROUP, GROUP_WHEN, 0},
    {"ASSUME", "e", "condition", ROLE_GROUP, GROUP_ASSUME, 0},
    {"EFFECTS", "?c*", "read(a), write(b), io", ROLE_EFFECTS, 0, 0},
    {"PURE", NULL, NULL, ROLE_EFFECTS, 0, 0},
    {"read", "e*", "p", ROLE_ACCESS, false, 0},
    {"write", "e*", "p", ROLE_ACCESS, true, 0},
    {"io", NULL, NULL, ROLE_FLAG, CONTRACT_IO, 0},
    {"PARALLEL", "e*", "f(a), g(b)", ROLE_CALLS, CLAUSE_CALLS, CLAUSE_PARALLEL},
    {"TRUSTED", NULL, NULL, ROLE_FLAG, CONTRACT_TRUSTED, 0},
    {"STATES", "t*", "A, B...", ROLE_TYPE, TYPE_FORM_STATES, 0},
    {"FINAL", "t*", "State...", ROLE_TYPE, TYPE_FORM_FINAL, 0},
    {"DUALS", "nn", "A, B", ROLE_TYPE, TYPE_FORM_DUALS, 0},
    {"PROTOCOL", "ynt", "type, Name, term", ROLE_PROTOCOL, 0, 0},

    // What libc and inferred contracts need beyond the macros of capstate.h.
    {"write_bytes", "e*", "p", ROLE_ACCESS, true, CLAUSE_NUMBERS},
    {"CHANGES_ALL", "e*", "p", ROLE_EACH, CLAUSE_CHANGES, CLAUSE_WHOLE},
    {"INTO", "ee", "x, p", ROLE_ASSIGN, CLAUSE_SAME, CLAUSE_INSIDE},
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

bool form_is_clause(const Form *form) {
    switch ((FormRole)form->role) {
    case ROLE_EACH:
    case ROLE_TIE:
    case ROLE_OPERANDS:
    case ROLE_PAIRS:
    case ROLE_ASSIGN:
    case ROLE_CALLS:
    case ROLE_STATE:
    case ROLE_KILL:
    case ROLE_FRESH:
        return true;
    case ROLE_ACCESS:
    case ROLE_EFFECTS:
    case ROLE_GROUP:
    case ROLE_WRAPPER:
    case ROLE_REMARK:
    case ROLE_FLAG:
    case ROLE_DIRECTIVE:
    case ROLE_TYPE:
    case ROLE_PROTOCOL:
        break;
    }
    return false;
}
