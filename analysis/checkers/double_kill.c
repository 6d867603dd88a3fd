// The rule double-kill: a call would kill what is killed already.
#include "analysis/checkers/double_kill.h"

#include "analysis/checkers/checker.h"
#include "analysis/domain/state/sym.h"

static bool on_before_kill(Checking *checking, State *state, SymId object) {
    Domain *domain = checking->domain;
    object = resource_or_dead_equal(state, object);
    Sym *sym = sym_at(state, object);
    candidate_suspect_killed(checking, RULE_DOUBLE_KILL, sym);
    if (!sym_is_dead(sym) || sym->kind == KIND_LOCAL)
        return false;
    if (!(sym->flags & SYM_SUPPRESSED)) {
        bool is_call = domain->at.call && call_path(domain->at.call, domain->at.path)->kind == PATH_SELF;
        domain->at.about = sym->source;
        Candidate candidate = {RULE_DOUBLE_KILL, is_call ? CALLED_TWICE : KILLED_TWICE,
                               .names = {cursor_subject(domain)}};
        candidate_raise_about(checking, candidate, state, object);
    }
    sym->flags |= SYM_SUPPRESSED;
    return true;
}

const Checker double_kill_checker = {.before_kill = on_before_kill};
