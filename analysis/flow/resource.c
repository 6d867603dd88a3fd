#include "analysis/flow/resource.h"

#include <string.h>

#include "analysis/flow/call.h"
#include "analysis/flow/heap.h"
#include "analysis/flow/policy.h"
#include "analysis/flow/story.h"
#include "analysis/flow/touch.h"

enum {
    MAX_NEEDS_DEPTH = 16
};

static SymId find_dead_need(const State *state, SymId id, int *fuel) {
    for (uint32_t i = cell_seek(state, id, SLOT_NEEDS, INT32_MIN); cell_belongs(state, i, id); i++) {
        if (state->cells.at[i].slot != SLOT_NEEDS || --*fuel < 0)
            break;
        SymId needed = value_object(state, state->cells.at[i].value);
        SymId dead = sym_is_dead(sym_at(state, needed)) ? needed : find_dead_need(state, needed, fuel);
        if (dead)
            return dead;
    }
    return 0;
}

static void report_dead_use(Solver *solver, State *state, SymId dead, bool is_own) {
    const Sym *sym = sym_at(state, dead);
    solver->about = is_own ? sym->source : 0;
    const char *subject = story_subject(solver);
    Draft *draft = NULL;
    if (sym->died->kind == EVENT_SCOPE_ENDED)
        draft = story_report(solver, RULE_USE_AFTER_KILL, "'%s' is used after the scope of '%s' has ended",
                             subject, sym->died->subject);
    else if (is_own)
        draft = story_report(solver, RULE_USE_AFTER_KILL, "'%s' is used after it was %s", subject,
                             story_verb(sym->died));
    else
        draft =
            story_report(solver, RULE_USE_AFTER_KILL, "'%s' is used after '%s', which it depends on, was %s",
                         subject, sym->died->subject, story_verb(sym->died));
    story_tell_life(solver, draft, state, dead);
}

static void poison(State *state, SymId id) {
    sym_at(state, id)->flags |= SYM_QUIET;
}

static bool check_needs(Solver *solver, State *state, SymId object) {
    int fuel = MAX_NEEDS_DEPTH * MAX_NEEDS_DEPTH;
    const Sym *sym = sym_at(state, object);
    SymId dead = (sym->flags & SYM_TIED) && !sym_is_nothing(sym) ? find_dead_need(state, object, &fuel) : 0;
    if (!dead)
        return false;
    if (!((sym->flags | sym_at(state, dead)->flags) & SYM_QUIET))
        report_dead_use(solver, state, dead, false);
    poison(state, dead);
    ownership_disown(&sym_at(state, object)->ownership);
    return true;
}

static void suspect_if_maybe_killed(Solver *solver, const Sym *sym, Rule rule) {
    if (!sym_is_weakly_killed(sym))
        return;
    solver->wants_exact |= (sym->inexact & INEXACT_EFFECTS) != 0;
    story_doubt(solver, "'%s' may have been released", story_subject(solver));
    if (sym_suspected_death(sym) && !sym_is_nothing(sym))
        story_suspect(solver, rule, sym->born, sym->died);
}

static SymId or_its_dead_equal(const State *state, SymId object) {
    SymId equal = sym_at(state, object)->flags & SYM_EQUATED ? facts_equal(state, object) : 0;
    return equal && sym_is_dead(sym_at(state, equal)) && !sym_is_nothing(sym_at(state, object)) ? equal
                                                                                                : object;
}

bool resource_check_alive(Solver *solver, State *state, SymId object) {
    object = or_its_dead_equal(state, object);
    const Sym *sym = sym_at(state, object);
    if (!(sym_may_be_killed(sym) || (sym->flags & SYM_TIED)))
        return false;
    suspect_if_maybe_killed(solver, sym, RULE_USE_AFTER_KILL);
    if (!sym_is_dead(sym))
        return check_needs(solver, state, object);
    if (!(sym->flags & SYM_QUIET)) {
        report_dead_use(solver, state, object, true);
        poison(state, object);
    }
    return true;
}

static void report_second_kill(Solver *solver, State *state, SymId object) {
    const Event *died = sym_at(state, object)->died;
    solver->about = sym_at(state, object)->source;
    const char *subject = story_subject(solver);
    Draft *draft = NULL;
    if (solver->call && call_path(solver->call, solver->path)->kind == PATH_SELF)
        draft = story_report(solver, RULE_DOUBLE_KILL,
                             "'%s' is called a second time, but may be called only once", subject);
    else if (died->is_move)
        draft = story_report(solver, RULE_DOUBLE_KILL, "'%s' is released after it was reallocated", subject);
    else
        draft = story_report(solver, RULE_DOUBLE_KILL, "'%s' is %s a second time", subject, story_verb(died));
    story_tell_life(solver, draft, state, object);
}

bool resource_check_not_killed(Solver *solver, State *state, SymId object) {
    object = or_its_dead_equal(state, object);
    const Sym *sym = sym_at(state, object);
    suspect_if_maybe_killed(solver, sym, RULE_DOUBLE_KILL);
    if (!sym_is_dead(sym) || sym->kind == KIND_LOCAL)
        return false;
    if (!(sym->flags & SYM_QUIET))
        report_second_kill(solver, state, object);
    poison(state, object);
    return true;
}

void resource_use(Solver *solver, State *state, Value value) {
    SymId object = value_object(state, value);
    const Sym *sym = sym_at(state, object);
    if (state->loan && state->loan->local == sym->origin)
        state->loan = NULL;
    if (object < SYM_FIRST || value_is_other_number(state, value) ||
        resource_check_alive(solver, state, object))
        return;
    if (solver_is_input(solver, sym)) {
        touch_use(solver, state, sym->origin);
    } else if (sym->roots) {
        touch_roots(solver, sym->roots, REACH_USE);
    }
    for (uint32_t i = cell_seek(state, object, SLOT_NEEDS, INT32_MIN);
         (sym->flags & SYM_TIED) && cell_belongs(state, i, object) && state->cells.at[i].slot == SLOT_NEEDS;
         i++) {
        OriginId needed = sym_at(state, value_object(state, state->cells.at[i].value))->origin;
        if (origin_is_input(&solver->origins, needed))
            touch_use(solver, state, needed);
    }
}

SymId resource_rest(Solver *solver, State *state, SymId box) {
    if (solver_is_input(solver, sym_at(state, box)))
        return sym_of_origin(state, &solver->origins,
                             origin_deep(&solver->origins, sym_at(state, box)->origin));
    const Cell *cell = cell_find(state, box, SLOT_REST, 0);
    if (cell)
        return cell->value.sym;
    Roots roots = solver_roots(solver, sym_at(state, box), true);
    SymId rest = sym_new(state, KIND_VALUE, SYM_POINTER);
    sym_at(state, rest)->roots = roots;
    cell_put(state, box, SLOT_REST, 0, value_of(rest));
    return rest;
}

// What the box only depends on is not in it.
static uint32_t list_contents(Solver *solver, State *state, SymId box, SymId **contents) {
    resource_rest(solver, state, box);
    heap_reach(solver, state, (Region){value_of(box), 0});
    *contents = arena_alloc(solver->arena, (solver->found.count + 1) * sizeof(SymId));
    uint32_t count = 0;
    for (uint32_t i = 0; i < solver->found.count; i++) {
        SymId id = solver->found.at[i];
        bool is_content = sym_is_owned_or_killed(sym_at(state, id)) ||
                          sym_at(state, id)->ownership.is_contained ||
                          (sym_at(state, id)->flags & SYM_POINTER);
        for (uint32_t k = 0; is_content && k < state->cells.count; k++)
            is_content = state->cells.at[k].slot != SLOT_NEEDS || state->cells.at[k].value.sym != id;
        if (is_content || solver_origin(solver, sym_at(state, id)->origin)->kind == PATH_DEEP)
            (*contents)[count++] = id;
    }
    return count;
}

void resource_use_deep(Solver *solver, State *state, Value value) {
    SymId box = value_object(state, value);
    SymId *contents = NULL;
    uint32_t count = box < SYM_FIRST ? 0 : list_contents(solver, state, box, &contents);
    for (uint32_t i = 0; i < count; i++)
        resource_use(solver, state, value_of(contents[i]));
}

static bool lists_name(const char *list, const char *name) {
    size_t length = name ? strlen(name) : 0;
    for (const char *at = list; length && (at = strstr(at, name)); at += length)
        if ((at == list || at[-1] == ' ') && (!at[length] || at[length] == ' '))
            return true;
    return false;
}

// A constructor may undo its own work with the releaser that it declares for its result.
static bool is_own_releaser(const Solver *solver, Atom releaser) {
    for (uint32_t i = 0; solver->declared && i < solver->declared->clause_count; i++) {
        const Clause *clause = &solver->declared->clauses[i];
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

static const char *why_invalid(Solver *solver, const State *state, Value value, Kill kill) {
    const Sym *sym = sym_at(state, value_object(state, value));
    Atom releaser = kill.releaser ? kill.releaser : kill.inner_releaser;
    if (sym_is_on_stack(sym))
        return "it is stack memory";
    if (sym->kind == KIND_STATIC || sym->kind == KIND_FUNCTION)
        return sym->number ? "it is a string literal" : "it is static memory";
    if (sym->ownership.is_contained && !sym->ownership.references)
        return "it is owned by another object, which will release it";
    const IrType *type = origin_type(solver_origin(solver, sym->origin));
    if (releaser && type->kind == IR_TYPE_STRUCT && value.sym == value_object(state, value) &&
        value.offset > 0 && (uint32_t)value.offset < type->size)
        return "it points to a member, not to the start of a block";
    if (sym->kind != KIND_FRESH || !sym->born)
        return NULL;
    if ((sym->flags & SYM_POINTER) && is_interior(state, value))
        return "it points inside a block, not to its start";
    const char *fitting = sym->born->name;
    if (!fitting || !releaser || lists_name(fitting, releaser) || lists_name(fitting, kill.inner_releaser) ||
        is_own_releaser(solver, releaser))
        return NULL;
    return arena_format(solver->arena, "it needs '%.*s', not '%s'", (int)strcspn(fitting, " "), fitting,
                        releaser);
}

// Returns whether the kill goes ahead.
static bool check_valid(Solver *solver, State *state, Value value, Kill kill) {
    SymId object = value_object(state, value);
    const char *why = why_invalid(solver, state, value, kill);
    if (!why)
        return true;
    if (!kill.is_quiet && !(sym_at(state, object)->flags & SYM_QUIET))
        story_tell_life(solver,
                        story_report(solver, RULE_INVALID_KILL, "'%s' cannot be released here: %s",
                                     story_subject(solver), why),
                        state, object);
    poison(state, object);
    return sym_is_releasable(sym_at(state, object));
}

bool resource_check_releasable(Solver *solver, State *state, Value value) {
    bool is_fine = !why_invalid(solver, state, value, (Kill){0});
    check_valid(solver, state, value, (Kill){0});
    return is_fine;
}

static void mark_killed(Solver *solver, State *state, SymId id, const Event *died, bool is_quiet) {
    Sym *sym = sym_at(state, id);
    if (id < SYM_FIRST || sym_is_killed(sym) || !sym_is_releasable(sym))
        return;
    ownership_kill(&sym->ownership);
    sym->flags |= is_quiet ? SYM_QUIET : 0;
    sym->died = died;
    solver_release_site(solver, sym->born);
    touch_roots(solver, sym->roots, REACH_KILL);
    state->has_killed_input |= sym->origin != 0;
    EACH_CELL(i, state, id)
        if (state->cells.at[i].slot == SLOT_OWNED)
            mark_killed(solver, state, value_object(state, state->cells.at[i].value), died, is_quiet);
}

static void mind_lost_aliases(Solver *solver, const State *state, Value value) {
    const Sym *sym = sym_at(state, value_object(state, value));
    if (!solver_is_aliased(solver, sym) &&
        !((sym->inexact | sym_at(state, value.sym)->inexact) & INEXACT_VALUE))
        return;
    solver->wants_exact = true;
    if (solver_is_aliased(solver, sym) || sym->roots || (sym->born && sym->kind == KIND_VALUE))
        story_doubt(solver, "'%s' may have aliases that are no longer followed", story_subject(solver));
}

void resource_kill(Solver *solver, State *state, Value value, Kill kill) {
    SymId object = value_object(state, value);
    Range range = value_range(state, value);
    if (object < SYM_FIRST || sym_is_nothing(sym_at(state, object)) || range.high <= 0 ||
        value_is_other_number(state, value))
        return;
    if (kill.is_quiet && sym_is_killed(sym_at(state, object)))
        return;
    if (sym_at(state, object)->kind == KIND_FUNCTION && !kill.releaser && !kill.inner_releaser) {
        sym_at(state, object)->kind = KIND_VALUE; // the right to call it is what ends
        sym_at(state, object)->function = NULL;
    }
    solver->about = sym_at(state, object)->source;
    if (resource_check_not_killed(solver, state, object) || check_needs(solver, state, object) ||
        !check_valid(solver, state, value, kill))
        return;
    mind_lost_aliases(solver, state, value);
    solver->wants_detail |= solver->is_trimmed && sym_at(state, object)->roots;
    Sym *sym = sym_at(state, object);
    if (sym->ownership.references) {
        ownership_drop_reference(&sym->ownership);
        solver_release_site(solver, sym->born);
        return;
    }
    if (sym->ownership.is_shared) {
        resource_maybe_kill(solver, state, value, false);
        return;
    }
    Event *died = story_event(solver, state, EVENT_KILLED);
    died->name = kill.releaser ? kill.releaser : kill.inner_releaser;
    died->embeddable = kill.embeddable;
    died->is_move = kill.is_move;
    died->number = object == value.sym ? value.offset : INT32_MIN;
    bool is_quiet = kill.is_quiet || policy_count_reached_zero(state, object);
    if (is_quiet) {
        story_doubt(solver, "whether '%s' is released here depends on data that is not known",
                    story_subject(solver));
        if (sym->kind == KIND_FRESH)
            heap_hand_on_contents(solver, state, (Region){value, 0});
    }
    mark_killed(solver, state, object, died, is_quiet);
}

void resource_kill_deep(Solver *solver, State *state, Value value, Kill kill) {
    SymId box = value_object(state, value);
    SymId *contents = NULL;
    uint32_t count = box < SYM_FIRST ? 0 : list_contents(solver, state, box, &contents);
    Event *died = story_event(solver, state, EVENT_KILLED);
    for (uint32_t i = 0; i < count; i++)
        if (!kill.is_quiet && !(sym_at(state, contents[i])->flags & SYM_PICKED))
            resource_check_not_killed(solver, state, contents[i]);
    for (uint32_t i = 0; i < count; i++)
        mark_killed(solver, state, contents[i], died, kill.is_quiet);
}

void resource_maybe_kill(Solver *solver, State *state, Value value, bool is_suspicious) {
    SymId object = value_object(state, value);
    Sym *sym = sym_at(state, object);
    if (object < SYM_FIRST || !sym_is_releasable(sym) || sym_is_killed(sym) || sym_is_nothing(sym))
        return;
    if (sym_may_be_owned(sym))
        story_doubt(solver, "whether '%s' is released here is not known", story_subject(solver));
    is_suspicious &= !sym->ownership.references && !sym->ownership.is_shared && solver->pass != PASS_REPLAY;
    ownership_maybe_kill(&sym->ownership, is_suspicious);
    if (is_suspicious && solver->call->contract->clauses[solver->witness.clause].witness.instr)
        sym->died = story_event(solver, state, EVENT_KILLED);

    solver_release_site(solver, sym->born);
    touch_roots(solver, sym->roots, REACH_KILL);
    if (sym->kind == KIND_FRESH)
        heap_hand_on_contents(solver, state, (Region){value, 0});
}

void resource_retain(Solver *solver, State *state, Value value) {
    SymId object = value_object(state, value);
    Sym *sym = sym_at(state, object);
    if (object < SYM_FIRST || sym_is_nothing(sym) || sym_is_killed(sym))
        return;
    ownership_retain(&sym->ownership);
    if (!sym_may_be_owned(sym))
        sym->born = story_event(solver, state, EVENT_RETAINED);
    solver->holds_locks |= solver_is_input(solver, sym);
}

void resource_acquire(Solver *solver, State *state, SymId id, const Clause *clause) {
    Event *born = story_event(solver, state, EVENT_ACQUIRED);
    born->name = clause->name;
    born->clause_flags = clause->flags;
    Sym *sym = sym_at(state, id);
    sym->kind = KIND_FRESH;
    sym->born = born;
    if (!(clause->flags & CLAUSE_UNOWED))
        ownership_acquire(&sym->ownership);
    if (clause->flags & CLAUSE_MAYBE) {
        ownership_weaken(&sym->ownership);
        solver_release_site(solver, born);
    }
}

void resource_end_scope(Solver *solver, State *state, SymId local) {
    Sym *sym = sym_at(state, local);
    solver->subject = sym->born ? sym->born->subject : "";
    ownership_kill(&sym->ownership);
    sym->origin = 0;
    sym->died = story_event(solver, state, EVENT_SCOPE_ENDED);
}

SymId resource_life(Solver *solver, State *state, Value at, Atom type, bool create) {
    if (at.sym < SYM_FIRST)
        return 0;
    uint32_t slot = solver_slot(solver, type, true);
    const Cell *cell = cell_find(state, at.sym, slot, at.offset);
    if (cell || !create)
        return cell ? cell->value.sym : 0;
    SymId life = sym_new(state, KIND_VALUE, 0);
    cell_put(state, at.sym, slot, at.offset, value_of(life));
    return life;
}
