// What each kind of clause does at a call, in one table.
#include "analysis/exec/clauses.h"

#include "analysis/checkers/checkers.h"
#include "analysis/domain/memory/actuals.h"
#include "analysis/exec/attach.h"
#include "analysis/exec/effects.h"
#include "analysis/exec/postconditions.h"
#include "analysis/exec/preconditions.h"

static void ask_checkers(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    checkers_need(exec->checking, fork->state, call, clause);
}

static void retain(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    resource_retain(exec->domain, fork->state,
                    actuals_value(exec->domain, fork->state, call, fork, clause->a));
}

ClauseSemantics clauses_semantics(ClauseKind kind) {
    switch (kind) {
        // clang-format off
    PRECONDITION_KINDS(CLAUSE_CASE)
        return (ClauseSemantics){.require = ask_checkers};
    // clang-format on
    case CLAUSE_CAP:
        return (ClauseSemantics){.require = preconditions_state,
                                 .phase = PHASE_STATES,
                                 .affect = effects_state,
                                 .attach = attach_state};
    case CLAUSE_RETAIN:
        return (ClauseSemantics){.phase = PHASE_STATES, .affect = retain, .attach = retain};
    case CLAUSE_KILL:
        return (ClauseSemantics){.phase = PHASE_KILLS, .affect = effects_kill};
    case CLAUSE_USES_AFTER:
        return (ClauseSemantics){.phase = PHASE_AFTER_KILLS, .affect = effects_use_after_kill};
    case CLAUSE_KEEPS:
        return (ClauseSemantics){
            .phase = PHASE_AFTER_KILLS, .affect = effects_escape, .attach = attach_keeper};
    case CLAUSE_FORGETS:
        return (ClauseSemantics){.phase = PHASE_AFTER_KILLS, .affect = effects_escape};
    case CLAUSE_CHANGES:
        return (ClauseSemantics){.phase = PHASE_CHANGES, .affect = effects_change, .attach = attach_change};
    case CLAUSE_COPIES:
        return (ClauseSemantics){.store = postconditions_copy};
    case CLAUSE_FILLS:
        return (ClauseSemantics){.store = postconditions_fill};
    case CLAUSE_FRESH:
        return (ClauseSemantics){.store = postconditions_new, .attach = attach_in_place};
    case CLAUSE_STATIC:
    case CLAUSE_STACK:
    case CLAUSE_DEAD:
        return (ClauseSemantics){.store = postconditions_new};
    case CLAUSE_SAME:
        return (ClauseSemantics){.store = postconditions_same};
    case CLAUSE_SETS:
        return (ClauseSemantics){.store = postconditions_sets};
    case CLAUSE_REACHES:
        return (ClauseSemantics){.attach = attach_dependency};
    case CLAUSE_HOLDS:
    case CLAUSE_OWNS:
        return (ClauseSemantics){.attach = attach_content};
    case CLAUSE_USES:   // preconditions.c runs all uses, since other kinds imply one
    case CLAUSE_IS:     // apply.c tests it while it chooses the groups
    case CLAUSE_CALLS:  // transfer.c makes the call, which may fork the state
    case CLAUSE_SCOPED: // only binds the body
        break;
    }
    return (ClauseSemantics){.phase = PHASE_NONE};
}
