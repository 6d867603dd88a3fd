#include "analysis/flow/exits.h"

#include "analysis/flow/collect.h"
#include "analysis/flow/effects.h"
#include "analysis/flow/loan.h"
#include "analysis/flow/resource.h"
#include "analysis/flow/story.h"
#include "analysis/summaries/outcomes.h"

enum {
    MAX_LOCK_EXITS = 96,
    MAX_ESCAPE_DEPTH = 64
};

typedef struct Escape {
    Solver *solver;
    State *state;
    uint32_t *seen;
    bool is_returned;
} Escape;

static void report_escape(Escape *escape, SymId id, uint32_t instr) {
    Solver *solver = escape->solver;
    Sym *sym = sym_at(escape->state, id);
    FlowPlace exit = solver->place;
    const char *how = "is stored where it outlives the call";
    if (escape->is_returned)
        how = instr ? "is stored in what is returned" : "is returned";
    solver->place = (FlowPlace){escape->is_returned ? exit.instr : instr, 0};
    solver->subject = sym->born ? sym->born->subject : solver_origin(solver, sym->origin)->name;
    solver->subject = solver->subject ? solver->subject : "";
    Draft *draft = NULL;
    if (sym->kind == KIND_STACK)
        draft = story_report(solver, RULE_ESCAPE, "'%s' is on this function's stack, but %s", solver->subject,
                             how);
    else if (!(solver_origin(solver, sym->origin)->flags & ORIGIN_SCOPED))
        draft =
            story_report(solver, RULE_ESCAPE, "the address of the local '%s' %s", story_subject(solver), how);
    else
        draft = story_report(solver, RULE_ESCAPE, "'%s' is SCOPED, but %s", story_subject(solver), how);
    story_tell_path(solver, draft, escape->state->trace, NULL);
    if (!escape->is_returned)
        story_note(solver, draft, exit, "it is still there when the function returns");
    sym->flags |= SYM_QUIET;
    solver->place = exit;
}

static void find_escapes(Escape *escape, Value value, uint32_t instr, int depth);

static void find_escapes_in(Escape *escape, SymId owner, uint32_t instr, int depth) {
    const State *state = escape->state;
    bool is_input = solver_is_input(escape->solver, sym_at(state, owner));
    EACH_CELL(i, state, owner) {
        const Cell *cell = &state->cells.at[i];
        bool is_tie = slot_is_tie(cell->slot) && !(cell->flags & CELL_ASSUMED);
        if (is_tie || (cell->slot == SLOT_DATA && (!is_input || (cell->flags & CELL_WRITTEN))))
            if ((cell->flags & CELL_POINTER) || sym_at(state, cell->value.sym)->kind == KIND_VALUE)
                find_escapes(escape, cell->value, cell->instr > instr ? cell->instr : instr, depth + 1);
    }
}

static void find_escapes(Escape *escape, Value value, uint32_t instr, int depth) {
    Solver *solver = escape->solver;
    SymId id = value_object(escape->state, value);
    const Sym *sym = sym_at(escape->state, id);
    if (id < SYM_FIRST || escape->seen[id] || depth > MAX_ESCAPE_DEPTH || sym_is_nothing(sym))
        return;
    escape->seen[id] = 1;
    bool on_stack = sym_is_on_stack(sym);
    on_stack |= (solver_origin(solver, sym->origin)->flags & ORIGIN_BY_VALUE) && !solver->callback;
    if (on_stack || (solver_origin(solver, sym->origin)->flags & ORIGIN_SCOPED)) {
        if (!(sym->flags & SYM_QUIET) && !(on_stack && solver->is_main))
            report_escape(escape, id, instr);
    } else if (!sym->origin && !sym_is_killed(sym)) {
        for (uint32_t bit = 0; (sym->inexact & INEXACT_VALUE) && bit < solver->origins.bit_count; bit++)
            if (((sym->roots >> bit) & 1) &&
                (solver_origin(solver, solver->origins.bits[bit].origin)->flags & ORIGIN_SCOPED))
                solver->wants_exact = true;
        find_escapes_in(escape, id, instr, depth);
    }
}

// The function has lost track of the global that led to this object. What it has written through the global
// since, as in popping a local off a list, may have gone here.
static bool is_behind_lost_global(Solver *solver, const State *state, SymId id) {
    const Origin *origin = solver_origin(solver, sym_at(state, id)->origin);
    const Origin *global = solver_origin(solver, origin->parent);
    if (origin->kind != PATH_LOAD || global->kind != PATH_GLOBAL)
        return false;
    SymId holder = sym_find(state, origin->parent);
    const Cell *cell = holder ? cell_find(state, holder, SLOT_DATA, origin->offset) : NULL;
    const Sym *now = cell ? sym_at(state, cell->value.sym) : NULL;
    return now && (cell->flags & CELL_WRITTEN) && cell->value.sym != SYM_CONSTANT &&
           now->kind == KIND_VALUE && !now->origin;
}

static void check_escapes(Solver *solver, State *state, Value result, bool is_aggregate) {
    Escape escape = {solver, state, solver_marks(solver, state), true};
    const IrInstr *instr = &solver->instrs[solver->place.instr];
    if (is_aggregate)
        find_escapes_in(&escape, result.sym, 0, 0);
    else if ((instr->flags & IR_POINTER) || solver->callback || sym_at(state, result.sym)->kind == KIND_VALUE)
        find_escapes(&escape, result, 0, 0);
    escape.is_returned = false;
    EACH_SYM(id, state) {
        const Sym *sym = sym_at(state, id);
        if (solver_is_input(solver, sym) && !sym_is_killed(sym) &&
            !(solver_origin(solver, sym->origin)->flags & (ORIGIN_BY_VALUE | ORIGIN_SCOPED)) &&
            !is_behind_lost_global(solver, state, id))
            find_escapes_in(&escape, id, 0, 0);
    }
}

// What a parameter's own copy holds ends with the function.
static void drop_parameter_copies(Solver *solver, State *state) {
    for (uint32_t i = state->cells.count; i-- > 0;)
        if (solver_origin(solver, sym_at(state, state->cells.at[i].owner)->origin)->flags & ORIGIN_BY_VALUE &&
            (state->cells.at[i].slot == SLOT_DATA || slot_is_range(state->cells.at[i].slot)))
            cell_remove(state, i);
}

static void collect_at_exit(Solver *solver, State *state, Value result) {
    uint64_t *live = arena_alloc(solver->arena, solver->graph->words * sizeof *live);
    const Lost *before_the_end = NULL;
    if (solver->is_main) {
        collect_state(solver, state, live, COLLECT_INSIDE);
        before_the_end = state->lost;
        result = VALUE_UNKNOWN;
    }
    state->regs[0] = result;
    bit_set(live, 0);
    drop_parameter_copies(solver, state);
    collect_state(solver, state, live, COLLECT_AT_EXIT);
    bool is_at_the_end = solver->is_main;
    for (const Lost *lost = state->lost; lost; lost = lost->next) {
        is_at_the_end &= lost != before_the_end;
        bool is_reclaimed = lost->stance || (lost->born->clause_flags & CLAUSE_RECLAIMED);
        if (!(is_at_the_end && is_reclaimed))
            leaks_record(solver, state, lost, false);
    }
    state->lost = NULL;
    EACH_SYM(id, state)
        if (sym_may_be_owned(sym_at(state, id)))
            solver_release_site(solver, sym_at(state, id)->born);
}

// A comparison that is returned becomes two outcomes, so that the caller learns from the result.
static State *split_comparison(Solver *solver, State *state, Value *result) {
    const Sym *sym = sym_at(state, result->sym);
    if (sym->op > IR_GE || result->offset || sym->range.low == sym->range.high || solver->is_main)
        return NULL;
    State *other = solver_clone(solver, state);
    if (facts_assume(solver, other, test_negated(test_nonzero(*result))) &&
        facts_assume(solver, state, test_nonzero(*result))) {
        *result = value_constant(1);
        return other;
    }
    state_drop(solver->pool, other);
    return NULL;
}

// As in 'return !p || p->is_closed', whose paths meet before the return.
static bool is_joined_predicate(const Solver *solver, const State *state, Value result) {
    const Sym *sym = sym_at(state, result.sym);
    sym = sym->op <= IR_GE ? sym_at(state, sym->a.sym) : sym;
    return sym->op == OP_NONE && !sym->origin && sym->range.low == 0 && sym->range.high == 1 &&
           solver_is_tiny(solver) && !solver->graph->has_loops;
}

void exit_check(Solver *solver, State *state, Value result, bool is_aggregate) {
    const char *subject = solver->subject;
    loan_check(solver, state, 0);
    check_escapes(solver, state, result, is_aggregate);
    solver->subject = subject;
    const Sym *sym = sym_at(state, result.sym);
    if ((sym->flags & SYM_POINTER) && !is_aggregate && !effects_are_checked(solver))
        resource_use(solver, state, result);
    else if (!result.offset || (sym->flags & SYM_POINTER))
        resource_check_alive(solver, state, value_object(state, result));
    collect_at_exit(solver, state, facts_named(state, result));
}

void exit_return(Solver *solver, State *state, Value result, bool is_aggregate) {
    solver->wants_detail |= is_joined_predicate(solver, state, result);
    State *other = split_comparison(solver, state, &result);
    if (other)
        exit_return(solver, other, value_constant(0), false);
    exit_check(solver, state, result, is_aggregate);
    if (solver->declared)
        conform_check(solver, state, is_aggregate);
    if (solver->holds_locks && !solver->is_main && !solver->callback &&
        solver->lock_exits.count < MAX_LOCK_EXITS)
        VEC_PUSH(solver->lock_exits, (Exit){solver_clone(solver, state), solver->place.instr});
    outcomes_add(solver, state);
}
