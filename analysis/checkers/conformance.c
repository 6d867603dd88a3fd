// The rule contract: a body does not do what its declared clauses say.
//
// At each return, the contract is read as a call with the parameters themselves, and each clause that applies
// is held against the state. What is not known passes.
#include "analysis/checkers/conformance.h"

#include "analysis/checkers/promise.h"
#include "analysis/domain/memory/actuals.h"
#include "analysis/domain/memory/groups.h"
#include "analysis/domain/memory/heap.h"
#include "analysis/domain/memory/typestate.h"
#include "analysis/domain/state/cell.h"

static void report(Checking *checking, const State *state, Candidate candidate) {
    candidate.rule = RULE_CONTRACT;
    candidate.names[0] = checking->domain->at.subject;
    candidate.trace = state->trace;
    candidate_raise(checking, candidate);
}

static bool names(const Call *call, const Fork *fork, const Clause *clause, PathId path, SymId id) {
    return call_fork_has(fork, clause) && call->paths[path].before.sym == id &&
           call_path(call, path)->kind != PATH_DEEP;
}

static bool has_clause(const Call *call, const Fork *fork, ClauseKind kind, SymId id, bool as_b) {
    EACH_CLAUSE(clause, call->contract)
        if (clause->kind == kind && names(call, fork, clause, as_b ? clause->b : clause->a, id))
            return true;
    return false;
}

static bool may_keep(const Call *call, const Fork *fork, SymId id) {
    EACH_CLAUSE(clause, call->contract)
        if ((clause_kind_has(clause->kind, TRAIT_MAY_KEEP_A) && names(call, fork, clause, clause->a, id)) ||
            (clause_kind_has(clause->kind, TRAIT_MAY_KEEP_B) && names(call, fork, clause, clause->b, id)))
            return true;
    return false;
}

static bool is_kept(const State *state, SymId id) {
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        if (value_object(state, cell->value) == id && cell->owner != id && cell->kind != CELL_DEPENDS &&
            (cell->kind != CELL_DATA || (cell->flags & CELL_WRITTEN)))
            return true;
    }
    return sym_at(state, id)->ownership.is_kept || sym_at(state, id)->ownership.is_contained;
}

static bool has_touched_members(const Domain *domain, const Sym *sym) {
    return sym->kind == KIND_FRESH || (domain_path_of(domain, sym)->flags & INPUT_ACCESSED);
}

static bool has_dropped_a_count(const State *state, SymId id) {
    EACH_CELL(i, state, id)
        if ((state->cells.at[i].flags & (CELL_WRITTEN | CELL_POINTER)) == CELL_WRITTEN &&
            state->cells.at[i].value.offset < 0 && state->cells.at[i].value.sym >= SYM_FIRST)
            return true;
    return false;
}

static void check_killed(Checking *checking, const State *state, const Call *call, const Clause *clause,
                         Value value) {
    const Sym *sym = sym_at(state, value.sym);
    bool in_place = clause->flags & (CLAUSE_IN_PLACE | CLAUSE_EMBEDDABLE);
    if (call_path(call, clause->a)->kind == PATH_DEEP || (clause->flags & CLAUSE_MAYBE) ||
        sym_may_be_killed(sym) || sym->ownership.is_havocked || sym->ownership.is_exposed ||
        is_kept(state, value.sym) || value_object(state, state->regs[0]) == value.sym ||
        has_dropped_a_count(state, value.sym) ||
        (in_place && (has_touched_members(checking->domain, sym) ||
                      cell_belongs(state, cell_seek(state, value.sym, CELL_NAMED, INT32_MIN), value.sym))))
        return;
    for (AccessPathId above = sym->access_path; above; above = domain_path(checking->domain, above)->parent) {
        SymId id = sym_find(state, above);
        if ((domain_path(checking->domain, above)->flags & INPUT_ALIASED) ||
            (id && (sym_is_nothing(sym_at(state, id)) || sym_at(state, id)->ownership.is_havocked)))
            return;
    }
    report(checking, state, (Candidate){.problem = BREACH_NOT_KILLED});
}

static void check_retained(Checking *checking, const State *state, const Sym *sym) {
    if (sym->access_path && !sym->ownership.references && !sym_is_nothing(sym) &&
        !has_touched_members(checking->domain, sym) && !domain_path_of(checking->domain, sym)->use &&
        (sym->flags & SYM_POINTER) && !(sym->ownership.is_havocked || sym->ownership.is_shared))
        report(checking, state, (Candidate){.problem = BREACH_NOT_RETAINED});
}

static void check_fresh(Checking *checking, const Call *call, const Fork *fork, const Clause *clause) {
    State *state = fork->state;
    PathId place = clause->a;
    bool is_result = call_path(call, place)->kind == PATH_RETURN;
    if ((clause->flags & CLAUSE_IN_PLACE) || (!is_result && call_path(call, place)->kind != PATH_LOAD))
        return;
    Value at = is_result ? VALUE_UNKNOWN : actuals_place(checking->domain, state, call, fork, place);
    if (!is_result && (at.sym < SYM_FIRST || sym_is_nothing(sym_at(state, at.sym))))
        return;
    SymId id = value_object(
        state, is_result ? fork->result
                         : heap_load(checking->domain, state, at, call_path(call, place)->is_pointer));
    const Sym *sym = sym_at(state, id);
    bool is_old = (sym->access_path && (sym->flags & SYM_POINTER) &&
                   domain_path_of(checking->domain, sym)->depth <= !is_result) ||
                  sym->kind == KIND_STATIC;
    if (id >= SYM_FIRST && !sym_is_nothing(sym) && is_old && !sym->ownership.references &&
        !has_clause(call, fork, CLAUSE_KILL, id, false))
        report(checking, state, (Candidate){.problem = BREACH_NOT_FRESH});
}

static void check_same(Checking *checking, const Call *call, const Fork *fork, const Clause *clause) {
    State *state = fork->state;
    SymId result = value_object(state, fork->result);
    SymId wanted = value_object(state, call->paths[clause->b].before);
    const Sym *sym = sym_at(state, result);
    if (call_path(call, clause->a)->kind == PATH_RETURN && call_path(call, clause->b)->kind != PATH_DEEP &&
        result != wanted && result >= SYM_FIRST && wanted >= SYM_FIRST && !sym_is_nothing(sym) &&
        (sym->kind != KIND_VALUE || domain_path_of(checking->domain, sym)->kind == PATH_PARAMETER))
        report(checking, state,
               (Candidate){.problem = BREACH_NOT_SAME,
                           .names[1] = call_path_text(checking->domain, call, clause->b)});
}

static void check_state(Checking *checking, State *state, Value value, const Clause *clause,
                        const Term *wanted) {
    const Sym *owner = sym_at(state, value.sym);
    const Cell *cell = cell_find(state, value.sym,
                                 domain_cell_kind(checking->domain, clause->dimension, false), value.offset);
    const Sym *sym = cell ? sym_at(state, cell->value.sym) : NULL;
    if (!sym || !sym->typestate || (sym->flags & SYM_SUPPRESSED) || (sym->inexact & INEXACT_STATE) ||
        sym_is_killed(owner) || sym_is_nothing(owner))
        return;
    bool is_changed = sym->flags & SYM_CHANGED;
    // A type's own code mints its states.
    if (!is_changed && (!wanted || has_touched_members(checking->domain, owner)))
        return;
    wanted = wanted ? wanted : sym->typestate->initial;
    if (!wanted || unify_can_be(wanted, sym->typestate->current))
        return;
    report(checking, state,
           (Candidate){.problem = BREACH_STATE, .actual = sym->typestate->current, .needed = wanted});
}

static bool changes_state(const Call *call, const Fork *fork, Value value, Atom dimension) {
    EACH_CLAUSE(clause, call->contract)
        if (clause->kind == CLAUSE_CAP && clause->to && call_fork_has(fork, clause) &&
            clause->dimension == dimension && value_equal(call->paths[clause->a].before, value))
            return true;
    return false;
}

// What clauses say of a parameter is all that happens to it.
static void check_nothing_else(Checking *checking, const Call *call, const Fork *fork, SymId id) {
    State *state = fork->state;
    const Sym *sym = sym_at(state, id);
    bool is_taken = has_clause(call, fork, CLAUSE_KILL, id, false);
    if (is_taken || sym_is_nothing(sym) || has_clause(call, fork, CLAUSE_CALLS, id, false))
        return;
    if (sym_is_killed(sym) && !has_clause(call, fork, CLAUSE_OWNS, id, true)) {
        report(checking, state, (Candidate){.problem = BREACH_UNSAID_KILL, .related = sym->died});
        return;
    }
    const AccessPath *access_path = domain_path_of(checking->domain, sym);
    if (!may_keep(call, fork, id) && access_path->kind == PATH_PARAMETER &&
        !(access_path->flags & INPUT_SCOPED) && (sym->flags & SYM_POINTER) && is_kept(state, id))
        report(checking, state, (Candidate){.problem = BREACH_UNSAID_KEEPING});
    EACH_CELL(i, state, id) {
        Cell cell = state->cells.at[i];
        Value at = {id, cell.offset};
        Clause staying = {.dimension = cell_kind_is_typestate(cell.kind)
                                           ? domain_cell_kind_name(checking->domain, cell.kind)
                                           : NULL};
        if (staying.dimension &&
            typestate_is_own(checking->domain, sym->access_path, cell.offset, staying.dimension) &&
            !changes_state(call, fork, at, staying.dimension))
            check_state(checking, state, at, &staying, NULL);
    }
}

static void check_clause(Checking *checking, const Call *call, const Fork *fork, const Clause *clause) {
    State *state = fork->state;
    const Promise *promise = checking->memory[RULE_CONTRACT];
    const Term *wanted = promise->states[clause - call->contract->clauses];
    checking->domain->at.subject = call_path_text(checking->domain, call, clause->a);
    Value value = clause_assigns(clause) ? VALUE_UNKNOWN
                                         : actuals_value(checking->domain, state, call, fork, clause->a);
    switch ((ClauseKind)clause->kind) {
    case CLAUSE_FRESH:
        check_fresh(checking, call, fork, clause);
        break;
    case CLAUSE_SAME:
        check_same(checking, call, fork, clause);
        break;
    case CLAUSE_RETAIN:
        if (value.sym >= SYM_FIRST)
            check_retained(checking, state, sym_at(state, value.sym));
        break;
    case CLAUSE_KILL:
        if (value.sym >= SYM_FIRST)
            check_killed(checking, state, call, clause, value);
        break;
    case CLAUSE_CAP:
        if (value.sym >= SYM_FIRST && (wanted || !changes_state(call, fork, value, clause->dimension)))
            check_state(checking, state, value, clause, wanted);
        break;
        // clang-format off
    PRECONDITION_KINDS(CLAUSE_CASE) // the caller is held to these
    // clang-format on
    // These ask something of the caller too, or only allow the body something.
    case CLAUSE_USES:
    case CLAUSE_USES_AFTER:
    case CLAUSE_KEEPS:
    case CLAUSE_FORGETS:
    case CLAUSE_CHANGES:
    // The escape checker holds the body to this.
    case CLAUSE_SCOPED:
    // These are believed.
    case CLAUSE_IS:
    case CLAUSE_CALLS:
    case CLAUSE_COPIES:
    case CLAUSE_FILLS:
    case CLAUSE_SETS:
    case CLAUSE_STATIC:
    case CLAUSE_STACK:
    case CLAUSE_DEAD:
    case CLAUSE_REACHES:
    case CLAUSE_HOLDS:
    case CLAUSE_OWNS:
        break;
    }
}

static void check_fork(void *context, const Call *call, Fork *fork) {
    Checking *checking = context;
    Domain *domain = checking->domain;
    State *state = fork->state;
    const Contract *contract = call->contract;
    EACH_CLAUSE(clause, contract)
        if (call_fork_has(fork, clause))
            check_clause(checking, call, fork, clause);
    for (PathId id = 1; id < contract->path_count; id++) {
        SymId sym = call->paths[id].before.sym;
        uint8_t kind = call_path(call, id)->kind;
        domain->at.subject = call_path_text(domain, call, id);
        if (kind == PATH_PARAMETER && sym >= SYM_FIRST &&
            (domain_path_of(domain, sym_at(state, sym))->flags & INPUT_NAMED))
            check_nothing_else(checking, call, fork, sym);
    }
    state_drop(domain->pool, state);
}

static void on_after_return(Checking *checking, const Return *returned) {
    Domain *domain = checking->domain;
    const Contract *contract = domain->declared;
    if (!contract || contract_has_outcomes(contract))
        return;
    const State *exit = returned->state;
    Fork fork = {.state = domain_clone(domain, exit), .result = exit->regs[0], .active = {1}};
    Call call;
    promise_start_call(domain, fork.state, &call, returned->is_aggregate);
    for (PathId id = 1; id < contract->path_count; id++) {
        DeclaredPath named = domain->declared_paths[id];
        call.paths[id].is_known = true;
        if (named.access_path)
            call.paths[id].before = (Value){
                sym_of_access_path(fork.state, &domain->access_paths, named.access_path), named.offset};
    }
    domain->at.call = NULL;
    domain->at.witness.callee = 0;
    groups_split(domain, &call, &fork, check_fork, checking);
}

// A callback's body is not in view, so what its contract stores counts as its own access to a member.
static void on_access(Checking *checking, const State *state, Value value, Access access) {
    if (!checking->callback || access != ACCESS_STORE)
        return;
    AccessPathId access_path = sym_at(state, value_object(state, value))->access_path;
    if (access_path)
        domain_path(checking->domain, access_path)->flags |= INPUT_ACCESSED;
}

const Checker conformance_checker = {.memory_size = sizeof(Promise),
                                     .enter = promise_enter,
                                     .access = on_access,
                                     .after_return = on_after_return};
