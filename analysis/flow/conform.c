// Holds a body to its declared contract, by reading that contract as a call with the parameters themselves.
#include <string.h>

#include "analysis/flow/call.h"
#include "analysis/flow/exits.h"
#include "analysis/flow/resource.h"
#include "analysis/flow/stance.h"
#include "analysis/flow/story.h"

typedef struct Named {
    OriginId origin;
    int32_t offset;
} Named;

typedef struct Promise {
    Named *paths;
    const Term **states; // by clause: what a CAP leaves, in the body's terms
} Promise;

static void start_own_call(Solver *solver, State *state, Call *call, bool is_aggregate) {
    Argument *args = arena_alloc(solver->arena, (solver->parameters.count + 1) * sizeof *args);
    for (uint32_t i = 0; i < solver->parameters.count; i++) {
        OriginId origin = solver->parameters.at[i];
        Atom name = solver_origin(solver, origin)->name;
        args[i] = (Argument){.value = value_of(sym_of_origin(state, &solver->origins, origin)),
                             .text = name ? name : ""};
    }
    *call = (Call){.contract = solver->declared,
                   .name = "",
                   .target = "the result",
                   .self_text = "self",
                   .args = args,
                   .count = solver->parameters.count,
                   .fixed = solver->parameters.count,
                   .self = VALUE_UNKNOWN,
                   .object = state->regs[0],
                   .dst = IR_NO_REG,
                   .flags = is_aggregate ? IR_AGGREGATE : 0};
    call_start_paths(solver, call, NULL, 0);
}

static const Term *make_rigid(void *context, const Term *term) {
    (void)context;
    if (term->kind != TERM_VARIABLE)
        return NULL;
    return term->count ? term->args[0] : term_make(TERM_RIGID, atom_of("any"), term->number, NULL, 0);
}

static void allow_effect(Solver *solver, const Call *call, const Clause *clause) {
    const Promise *promise = solver->promise;
    const Path *path = call_path(call, clause->a);
    Origin *origin = solver_origin(solver, promise->paths[clause->a].origin);
    bool writes = clause->kind == CLAUSE_CHANGES;
    if (!origin->kind)
        return;
    if (path->kind == PATH_DEEP)
        origin->flags |= ORIGIN_MAY_READ_DEEP | (writes ? ORIGIN_MAY_WRITE_DEEP : 0);
    else
        origin->flags |= ORIGIN_MAY_READ | (writes ? ORIGIN_MAY_WRITE : 0);
    if (writes && path->kind == PATH_LOAD && origin->parent &&
        (!path->is_pointer || !(clause->flags & CLAUSE_WHOLE)))
        origin->flags |= ORIGIN_MAY_STORE;
    for (OriginId above = origin->parent; above; above = solver_origin(solver, above)->parent)
        solver_origin(solver, above)->flags |= ORIGIN_MAY_READ;
}

static void name_path(Solver *solver, const Call *call, PathId path, uint16_t flags) {
    while (call->paths[path].is_late && call_path(call, path)->parent)
        path = call_path(call, path)->parent;
    OriginId id = solver->promise->paths[path].origin;
    if (!id)
        return;
    solver_origin(solver, id)->flags |= ORIGIN_NAMED | flags;
    for (OriginId above = solver_origin(solver, id)->parent; above;
         above = solver_origin(solver, above)->parent)
        solver_origin(solver, above)->flags |= ORIGIN_ABOVE_NAMED;
}

static void enter_clause(Solver *solver, State *state, const Call *call, const Clause *clause,
                         Unifier *unifier) {
    if (clause->kind == CLAUSE_USES || clause->kind == CLAUSE_CHANGES) {
        allow_effect(solver, call, clause);
        return;
    }
    name_path(solver, call, clause->a,
              clause->kind == CLAUSE_SCOPED ? ORIGIN_SCOPED : clause_assigns(clause) * ORIGIN_ASSIGNED);
    name_path(solver, call, clause->b, 0);
    for (uint32_t i = 0; i < clause->argument_count; i++)
        name_path(solver, call, call->contract->arguments[clause->first_argument + i], 0);
    solver->declares_result |=
        call_path(call, contract_path_root(call->contract, clause->a))->kind == PATH_RETURN;
    Value value = call->paths[clause->a].before;
    if (call->paths[clause->a].is_late || value.sym < SYM_FIRST)
        return;
    if (clause->kind == CLAUSE_CAP)
        stance_need(solver, state, stance_of(solver, state, value, clause),
                    call_term(solver, state, call, clause->from), NULL, unifier);
    if (clause->kind == CLAUSE_FROM && call->paths[clause->b].before.sym >= SYM_FIRST) {
        cell_put(state, value.sym, SLOT_NEEDS, -1 - (int32_t)(clause - call->contract->clauses),
                 call->paths[clause->b].before)
            ->flags = CELL_ASSUMED;
        sym_at(state, value.sym)->flags |= SYM_TIED;
    }
}

void conform_enter(Solver *solver, State *state) {
    const Contract *contract = solver->declared;
    Promise *promise = arena_alloc(solver->arena, sizeof *promise);
    promise->paths = arena_alloc(solver->arena, contract->path_count * sizeof(Named));
    promise->states = arena_alloc(solver->arena, (contract->clause_count + 1U) * sizeof(const Term *));
    solver->promise = promise;
    Call call;
    start_own_call(solver, state, &call, false);
    for (PathId id = 1; id < contract->path_count; id++) {
        Value value = call_value(solver, state, &call, NULL, id);
        promise->paths[id] = (Named){sym_at(state, value.sym)->origin, value.offset};
    }
    Unifier unifier = {.count = 0};
    EACH_CLAUSE(clause, contract)
        enter_clause(solver, state, &call, clause, &unifier);
    for (uint32_t i = 0; i < contract->clause_count; i++) {
        const Clause *clause = &contract->clauses[i];
        const Term *to =
            call_term(solver, state, &call, clause->kind == CLAUSE_IS ? clause->from : clause->to);
        if (to)
            promise->states[i] = unify_map(unify_resolve(&unifier, to), make_rigid, NULL);
    }
    EACH_SYM(id, state) {
        if (sym_at(state, id)->kind != KIND_STANCE || !sym_at(state, id)->stance->initial)
            continue;
        Stance stance = *sym_at(state, id)->stance;
        stance.initial = stance.current = unify_map(stance.current, make_rigid, NULL);
        stance.needed = NULL;
        stance_put(solver, state, id, stance);
    }
}

bool conform_declares_state(const Solver *solver, OriginId origin, int32_t offset, Atom dimension) {
    if (!solver->declared)
        return false;
    EACH_CLAUSE(clause, solver->declared) {
        Named named = solver->promise->paths[clause->a];
        if (clause->kind == CLAUSE_CAP && named.origin == origin && named.offset == offset &&
            clause->dimension == dimension)
            return true;
    }
    return false;
}

__attribute__((format(printf, 3, 0))) static void report(Solver *solver, const State *state,
                                                         const char *format, const char *detail) {
    char *what = arena_format(solver->arena, format, detail);
    const char *subject = strcmp(solver->subject, "the result") != 0
                              ? arena_format(solver->arena, "'%s'", solver->subject)
                              : solver->subject;
    const char *function = solver_text(solver, solver->unit->symbols[solver->task->function->symbol].name);
    Draft *draft = solver->callback ? story_report(solver, RULE_CONTRACT, "%s %s", subject, what)
                                    : story_report(solver, RULE_CONTRACT, "'%s' breaks its contract: %s %s",
                                                   function, subject, what);
    story_tell_path(solver, draft, state->trace, NULL);
}

static bool has_clause(const Call *call, const Fork *fork, ClauseKind kind, SymId subject, bool as_b) {
    EACH_CLAUSE(clause, call->contract) {
        PathId path = as_b ? clause->b : clause->a;
        if (clause->kind == kind && fork_has(fork, clause) && call->paths[path].before.sym == subject &&
            call_path(call, path)->kind != PATH_DEEP)
            return true;
    }
    return false;
}

static bool is_kept(const State *state, SymId id) {
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        if (value_object(state, cell->value) == id && cell->owner != id && cell->slot != SLOT_NEEDS &&
            (cell->slot != SLOT_DATA || (cell->flags & CELL_WRITTEN)))
            return true;
    }
    return sym_at(state, id)->ownership.is_kept || sym_at(state, id)->ownership.is_contained;
}

static bool has_touched_members(const Solver *solver, const Sym *sym) {
    return sym->kind == KIND_FRESH || (solver_origin(solver, sym->origin)->flags & ORIGIN_ACCESSED);
}

static bool has_dropped_a_count(const State *state, SymId id) {
    EACH_CELL(i, state, id)
        if ((state->cells.at[i].flags & (CELL_WRITTEN | CELL_POINTER)) == CELL_WRITTEN &&
            state->cells.at[i].value.offset < 0 && state->cells.at[i].value.sym >= SYM_FIRST)
            return true;
    return false;
}

static void check_killed(Solver *solver, const State *state, const Call *call, const Clause *clause,
                         Value value) {
    const Sym *sym = sym_at(state, value.sym);
    bool in_place = clause->flags & (CLAUSE_IN_PLACE | CLAUSE_EMBEDDABLE);
    if (call_path(call, clause->a)->kind == PATH_DEEP || (clause->flags & CLAUSE_MAYBE) ||
        sym_may_be_killed(sym) || sym->ownership.is_havocked || sym->ownership.is_exposed ||
        is_kept(state, value.sym) || value_object(state, state->regs[0]) == value.sym ||
        has_dropped_a_count(state, value.sym) ||
        (in_place && (has_touched_members(solver, sym) ||
                      cell_belongs(state, cell_seek(state, value.sym, SLOT_NAMED, INT32_MIN), value.sym))))
        return;
    for (OriginId above = sym->origin; above; above = solver_origin(solver, above)->parent) {
        SymId id = sym_find(state, above);
        if ((solver_origin(solver, above)->flags & ORIGIN_ALIASED) ||
            (id && (sym_is_nothing(sym_at(state, id)) || sym_at(state, id)->ownership.is_havocked)))
            return;
    }
    report(solver, state, "is not %s, though KILL says so", "released");
}

static void check_retained(Solver *solver, const State *state, const Sym *sym) {
    if (sym->origin && !sym->ownership.references && !sym_is_nothing(sym) &&
        !has_touched_members(solver, sym) && !solver_origin(solver, sym->origin)->use &&
        (sym->flags & SYM_POINTER) && !(sym->ownership.is_havocked || sym->ownership.is_shared))
        report(solver, state, "gains no %s, though RETAIN says so", "reference");
}

static void check_fresh(Solver *solver, const Call *call, const Fork *fork, const Clause *clause) {
    State *state = fork->state;
    PathId place = clause->a;
    bool is_result = call_path(call, place)->kind == PATH_RETURN;
    if ((clause->flags & CLAUSE_IN_PLACE) || (!is_result && call_path(call, place)->kind != PATH_LOAD))
        return;
    Value at = is_result ? VALUE_UNKNOWN : call_place(solver, state, call, fork, place);
    if (!is_result && (at.sym < SYM_FIRST || sym_is_nothing(sym_at(state, at.sym))))
        return;
    SymId id = value_object(
        state, is_result ? fork->result : heap_load(solver, state, at, call_path(call, place)->is_pointer));
    const Sym *sym = sym_at(state, id);
    bool is_old = (sym->origin && (sym->flags & SYM_POINTER) &&
                   solver_origin(solver, sym->origin)->depth <= !is_result) ||
                  sym->kind == KIND_STATIC;
    if (id >= SYM_FIRST && !sym_is_nothing(sym) && is_old && !sym->ownership.references &&
        !has_clause(call, fork, CLAUSE_KILL, id, false))
        report(solver, state, "is not %s, though FRESH says so", "a new resource");
}

static void check_same(Solver *solver, const Call *call, const Fork *fork, const Clause *clause) {
    State *state = fork->state;
    SymId result = value_object(state, fork->result);
    SymId wanted = value_object(state, call->paths[clause->b].before);
    const Sym *sym = sym_at(state, result);
    if (call_path(call, clause->a)->kind == PATH_RETURN && call_path(call, clause->b)->kind != PATH_DEEP &&
        result != wanted && result >= SYM_FIRST && wanted >= SYM_FIRST && !sym_is_nothing(sym) &&
        (sym->kind != KIND_VALUE || solver_origin(solver, sym->origin)->kind == PATH_PARAMETER))
        report(solver, state, "is not '%s', though SAME says so", call_path_text(solver, call, clause->b));
}

static void check_state(Solver *solver, State *state, Value value, const Clause *clause, const Term *wanted) {
    const Sym *owner = sym_at(state, value.sym);
    const Cell *cell =
        cell_find(state, value.sym, solver_slot(solver, clause->dimension, false), value.offset);
    const Sym *sym = cell ? sym_at(state, cell->value.sym) : NULL;
    if (!sym || !sym->stance || (sym->flags & SYM_QUIET) || (sym->inexact & INEXACT_STATE) ||
        sym_is_killed(owner) || sym_is_nothing(owner))
        return;
    bool is_changed = sym->flags & SYM_CHANGED;
    // A type's own code mints its states.
    if (!is_changed && (!wanted || has_touched_members(solver, owner)))
        return;
    wanted = wanted ? wanted : sym->stance->initial;
    if (!wanted || unify_can_be(wanted, sym->stance->current))
        return;
    const char *states = arena_format(solver->arena, "%s, not %s", story_term(solver, sym->stance->current),
                                      story_term(solver, wanted));
    report(solver, state, "is left %s", states);
}

static bool changes_state(const Call *call, const Fork *fork, Value value, Atom dimension) {
    EACH_CLAUSE(clause, call->contract)
        if (clause->kind == CLAUSE_CAP && clause->to && fork_has(fork, clause) &&
            clause->dimension == dimension && value_equal(call->paths[clause->a].before, value))
            return true;
    return false;
}

// What clauses say of a parameter is all that happens to it.
static void check_nothing_else(Solver *solver, const Call *call, const Fork *fork, SymId id) {
    State *state = fork->state;
    const Sym *sym = sym_at(state, id);
    bool is_taken = has_clause(call, fork, CLAUSE_KILL, id, false);
    if (is_taken || sym_is_nothing(sym) || has_clause(call, fork, CLAUSE_CALLS, id, false))
        return;
    if (sym_is_killed(sym) && !has_clause(call, fork, CLAUSE_OWNS, id, true)) {
        report(solver, state, "is %s, but no KILL says so", story_verb(sym->died));
        return;
    }
    bool may_keep =
        has_clause(call, fork, CLAUSE_HOLDS, id, true) || has_clause(call, fork, CLAUSE_OWNS, id, true) ||
        has_clause(call, fork, CLAUSE_REACHES, id, true) || has_clause(call, fork, CLAUSE_SAME, id, true) ||
        has_clause(call, fork, CLAUSE_RETAIN, id, false) || has_clause(call, fork, CLAUSE_KEEPS, id, false) ||
        has_clause(call, fork, CLAUSE_FORGETS, id, false) ||
        has_clause(call, fork, CLAUSE_HOLDS, id, false) || has_clause(call, fork, CLAUSE_OWNS, id, false);
    const Origin *origin = solver_origin(solver, sym->origin);
    if (!may_keep && origin->kind == PATH_PARAMETER && !(origin->flags & ORIGIN_SCOPED) &&
        (sym->flags & SYM_POINTER) && is_kept(state, id))
        report(solver, state, "is %s, but no clause says so", "kept beyond the call");
    EACH_CELL(i, state, id) {
        Cell cell = state->cells.at[i];
        Value at = {id, cell.offset};
        Clause staying = {.dimension =
                              slot_is_stance(cell.slot) ? solver_slot_name(solver, cell.slot) : NULL};
        if (staying.dimension && stance_is_own(solver, sym->origin, cell.offset, staying.dimension) &&
            !changes_state(call, fork, at, staying.dimension))
            check_state(solver, state, at, &staying, NULL);
    }
}

static void check_fork(Solver *solver, const Call *call, Fork *fork, void *context) {
    (void)context;
    State *state = fork->state;
    const Contract *contract = call->contract;
    EACH_CLAUSE(clause, contract) {
        if (!fork_has(fork, clause))
            continue;
        solver->subject = call_path_text(solver, call, clause->a);
        const Term *wanted = solver->promise->states[clause - contract->clauses];
        Value value =
            clause_assigns(clause) ? VALUE_UNKNOWN : call_value(solver, state, call, fork, clause->a);
        if (clause->kind == CLAUSE_FRESH)
            check_fresh(solver, call, fork, clause);
        else if (clause->kind == CLAUSE_RETAIN && value.sym >= SYM_FIRST)
            check_retained(solver, state, sym_at(state, value.sym));
        else if (clause->kind == CLAUSE_SAME)
            check_same(solver, call, fork, clause);
        else if (clause->kind == CLAUSE_KILL && value.sym >= SYM_FIRST)
            check_killed(solver, state, call, clause, value);
        else if (clause->kind == CLAUSE_CAP && value.sym >= SYM_FIRST &&
                 (wanted || !changes_state(call, fork, value, clause->dimension)))
            check_state(solver, state, value, clause, wanted);
    }
    for (PathId id = 1; id < contract->path_count; id++) {
        SymId sym = call->paths[id].before.sym;
        uint8_t kind = call_path(call, id)->kind;
        solver->subject = call_path_text(solver, call, id);
        if (kind == PATH_PARAMETER && sym >= SYM_FIRST &&
            (solver_origin(solver, sym_at(state, sym)->origin)->flags & ORIGIN_NAMED))
            check_nothing_else(solver, call, fork, sym);
    }
    state_drop(solver->pool, state);
}

void conform_check(Solver *solver, const State *exit, bool is_aggregate) {
    const Contract *contract = solver->declared;
    for (uint32_t group = 0; group < contract->group_count; group++)
        if (contract->groups[group].kind == GROUP_OUTCOME)
            return;
    Fork fork = {.state = solver_clone(solver, exit), .result = exit->regs[0], .active = {1}};
    Call call;
    start_own_call(solver, fork.state, &call, is_aggregate);
    for (PathId id = 1; id < contract->path_count; id++) {
        Named named = solver->promise->paths[id];
        call.paths[id].is_known = true;
        if (named.origin)
            call.paths[id].before =
                (Value){sym_of_origin(fork.state, &solver->origins, named.origin), named.offset};
    }
    solver->call = NULL;
    solver->witness.callee = 0;
    call_split(solver, &call, &fork, check_fork, NULL);
}
