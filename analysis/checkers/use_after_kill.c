// The rule use-after-kill: a value is used after it, or something that it depends on, was killed.
//
// Dependencies may form a cycle, so the search along them has a limit of steps. A symbol is reported once,
// and then suppressed.
#include "analysis/checkers/use_after_kill.h"

#include "analysis/checkers/checker.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/value.h"

static SymId find_dead_dependency(const State *state, SymId id, int *fuel) {
    for (uint32_t i = cell_seek(state, id, CELL_DEPENDS, INT32_MIN); cell_belongs(state, i, id); i++) {
        if (state->cells.at[i].kind != CELL_DEPENDS || --*fuel < 0)
            break;
        SymId needed = value_object(state, state->cells.at[i].value);
        SymId dead = sym_is_dead(sym_at(state, needed)) ? needed : find_dead_dependency(state, needed, fuel);
        if (dead)
            return dead;
    }
    return 0;
}

static void report(Checking *checking, State *state, SymId dead, UseAfterKill problem) {
    checking->domain->at.about = problem == USE_OF_KILLED ? sym_at(state, dead)->source : 0;
    candidate_raise_about(
        checking, (Candidate){RULE_USE_AFTER_KILL, problem, .names = {cursor_subject(checking->domain)}},
        state, dead);
}

static bool check_dependencies(Checking *checking, State *state, SymId object) {
    int fuel = MAX_DEPENDENCY_STEPS;
    Sym *sym = sym_at(state, object);
    SymId dead =
        (sym->flags & SYM_DEPENDS) && !sym_is_nothing(sym) ? find_dead_dependency(state, object, &fuel) : 0;
    if (!dead && fuel < 0)
        precision_doubt(checking->domain, (PrecisionLoss){.kind = LOSS_SEARCH});
    if (!dead)
        return false;
    if (!((sym->flags | sym_at(state, dead)->flags) & SYM_SUPPRESSED))
        report(checking, state, dead, USE_OF_DEPENDENT);
    sym_at(state, dead)->flags |= SYM_SUPPRESSED;
    ownership_disown(&sym->ownership);
    return true;
}

static bool on_use(Checking *checking, State *state, SymId object) {
    object = resource_or_dead_equal(state, object);
    Sym *sym = sym_at(state, object);
    if (!sym_may_be_killed(sym) && !(sym->flags & SYM_DEPENDS))
        return false;
    candidate_suspect_killed(checking, RULE_USE_AFTER_KILL, sym);
    if (!sym_is_dead(sym))
        return check_dependencies(checking, state, object);
    if (!(sym->flags & SYM_SUPPRESSED))
        report(checking, state, object, USE_OF_KILLED);
    sym->flags |= SYM_SUPPRESSED;
    return true;
}

// To release a cursor is to use what it depends on.
static bool on_kill(Checking *checking, State *state, Value value, const Kill *kill) {
    return !kill->is_adoption && check_dependencies(checking, state, value_object(state, value));
}

const Checker use_after_kill_checker = {.use = on_use, .kill = on_kill};
