// The rule invalid-kill: the value is not the start of a block that this releaser may end.
#include "analysis/checkers/invalid_kill.h"

#include <string.h>

#include "analysis/checkers/checker.h"
#include "analysis/domain/state/value.h"

static bool lists_name(const char *list, const char *name) {
    size_t length = name ? strlen(name) : 0;
    for (const char *at = list; length && (at = strstr(at, name)); at += length)
        if ((at == list || at[-1] == ' ') && (!at[length] || at[length] == ' '))
            return true;
    return false;
}

// A constructor may undo its own work with the releaser that it declares for its result.
static bool is_own_releaser(const Domain *domain, Atom releaser) {
    for (uint32_t i = 0; domain->declared && i < domain->declared->clause_count; i++) {
        const Clause *clause = &domain->declared->clauses[i];
        if (clause->kind == CLAUSE_FRESH && clause->name && lists_name(clause->name, releaser))
            return true;
    }
    return false;
}

static bool is_interior(const State *state, Value value) {
    const Sym *sym = sym_at(state, value.sym);
    if (sym->op != OP_INSIDE)
        return value.offset != 0;
    if (sym->number <= 0 || value.offset < 0 || sym->a.offset < 0 ||
        sym_at(state, sym->a.sym)->op == OP_INSIDE)
        return false;
    return sym->b.sym == SYM_UNKNOWN || value_range(state, sym->b).low > 0;
}

static InvalidKill problem_of(const Domain *domain, const State *state, Value value, const Kill *kill) {
    const Sym *sym = sym_at(state, value_object(state, value));
    Atom releaser = kill->releaser ? kill->releaser : kill->inner_releaser;
    if (sym_is_on_stack(sym))
        return KILL_OF_STACK;
    if (sym->kind == KIND_STATIC || sym->kind == KIND_FUNCTION)
        return sym->number ? KILL_OF_LITERAL : KILL_OF_STATIC;
    if (sym->ownership.is_contained && !sym->ownership.references)
        return KILL_OF_CONTAINED;
    const IrType *type = access_path_type(domain_path_of(domain, sym));
    if (releaser && type->kind == IR_TYPE_STRUCT && value.sym == value_object(state, value) &&
        value.offset > 0 && (uint32_t)value.offset < type->size)
        return KILL_OF_MEMBER;
    if (sym->kind != KIND_FRESH || !sym->born)
        return KILL_IS_VALID;
    if ((sym->flags & SYM_POINTER) && is_interior(state, value))
        return KILL_OF_INTERIOR;
    const char *fitting = sym->born->name;
    bool fits = !fitting || !releaser || lists_name(fitting, releaser) ||
                lists_name(fitting, kill->inner_releaser) || is_own_releaser(domain, releaser);
    return fits ? KILL_IS_VALID : KILL_BY_WRONG_RELEASER;
}

static bool on_kill(Checking *checking, State *state, Value value, const Kill *kill) {
    InvalidKill problem = problem_of(checking->domain, state, value, kill);
    if (problem == KILL_IS_VALID)
        return false;
    SymId object = value_object(state, value);
    Sym *sym = sym_at(state, object);
    if (!kill->is_suppressed && !(sym->flags & SYM_SUPPRESSED)) {
        Atom releaser = kill->releaser ? kill->releaser : kill->inner_releaser;
        candidate_raise_about(
            checking,
            (Candidate){RULE_INVALID_KILL, problem, .names = {cursor_subject(checking->domain), releaser}},
            state, object);
    }
    sym->flags |= SYM_SUPPRESSED;
    // A block that is released in the wrong way is gone all the same, and no leak.
    return kill->is_adoption || !sym_is_releasable(sym);
}

const Checker invalid_kill_checker = {.kill = on_kill};
