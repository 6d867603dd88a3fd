#include "analysis/flow/stance.h"

#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/flow/call.h"
#include "analysis/flow/element.h"
#include "analysis/flow/layout.h"
#include "analysis/flow/story.h"
#include "analysis/flow/touch.h"

enum {
    VARIABLES_PER_STANCE = 64
};

bool stance_is_callers(const Solver *solver, const State *state, SymId object) {
    const Sym *sym = sym_at(state, object);
    return solver_is_input(solver, sym) && !sym->ownership.is_havocked && !solver_is_aliased(solver, sym);
}

bool stance_is_own(const Solver *solver, OriginId origin, int32_t offset, Atom dimension) {
    IrTypeId type = solver_origin(solver, origin)->type;
    const IrUnit *unit = solver_origin(solver, origin)->home->unit;
    return !offset && (!layout_part_at(unit, type, 0, NULL) ||
                       layout_is_named(unit, type, dimension, strcspn(dimension, ".")));
}

const Stance *stance_unknown(Solver *solver, Atom dimension) {
    return arena_copy(solver->arena, &(Stance){.dimension = dimension, .current = term_any()},
                      sizeof(Stance));
}

bool stance_is_held(const Sym *sym) {
    const Stance *stance = sym->stance;
    return stance && stance->final && sym->born && !(sym->flags & SYM_QUIET) &&
           !unify_can_be(stance->final, stance->current);
}

void stance_put(Solver *solver, State *state, SymId id, Stance stance) {
    sym_at(state, id)->stance = arena_copy(solver->arena, &stance, sizeof stance);
}

// The same place gets the same variables on every path, so that equal states are equal terms.
static int32_t first_variable(const State *state, const Cell *cell) {
    uint64_t place =
        hash_mix((uint64_t)sym_at(state, cell->owner)->origin << 16 | cell->slot, (uint32_t)cell->offset);
    return (int32_t)(place % (UNIFY_CALL_VARIABLES / VARIABLES_PER_STANCE)) * VARIABLES_PER_STANCE;
}

SymId stance_of(Solver *solver, State *state, Value at, const Clause *clause) {
    const Sym *owner = sym_at(state, at.sym);
    if (at.sym < SYM_FIRST || sym_is_nothing(owner) || value_is_other_number(state, at) ||
        !clause->dimension || sym_is_killed(sym_at(state, value_object(state, at))))
        return 0;
    solver->wants_exact |= solver_is_aliased(solver, owner) || (owner->inexact & INEXACT_VALUE);
    at = element_for_states(solver, state, at);
    uint32_t slot = solver_slot(solver, clause->dimension, false);
    SymId equal = facts_equal(state, at.sym);
    if (equal && !cell_find(state, at.sym, slot, at.offset) && cell_find(state, equal, slot, at.offset))
        at.sym = equal;
    const Cell *cell = cell_find(state, at.sym, slot, at.offset);
    if (!cell || sym_at(state, cell->value.sym)->kind != KIND_STANCE) {
        Value added = value_of(sym_new(state, KIND_STANCE, 0));
        cell = cell_put(state, at.sym, slot, at.offset, added);
    }
    SymId id = cell->value.sym;
    const Stance *known = sym_at(state, id)->stance;
    solver->wants_exact |= (sym_at(state, id)->inexact & INEXACT_EFFECTS) && known;
    Stance stance = known ? *known : (Stance){.dimension = clause->dimension, .current = term_any()};
    const Origin *origin = solver_origin(solver, sym_at(state, at.sym)->origin);
    bool starts_at_rest = solver->is_main && origin->kind == PATH_GLOBAL && clause->final && !state->blurred;
    if (!known && !starts_at_rest && stance_is_callers(solver, state, at.sym))
        stance.initial = stance.current = unify_variable(first_variable(state, cell), NULL);
    else if (!known && clause->final &&
             (starts_at_rest || (sym_is_private(sym_at(state, at.sym)) && heap_is_zeroed(state, at))))
        stance.current = clause->final->kind == TERM_EITHER ? clause->final->args[0]
                                                            : clause->final; // a static initialiser
    if (!known || (clause->final && !stance.final)) {
        stance.final = clause->final;
        stance_put(solver, state, id, stance);
    }
    return id;
}

typedef struct Renaming {
    Unifier *unifier;
    int32_t first, count;
    int32_t names[VARIABLES_PER_STANCE];
} Renaming;

static const Term *rename_variable(void *context, const Term *term) {
    Renaming *renaming = context;
    if (term->kind != TERM_VARIABLE)
        return NULL;
    int32_t at = 0;
    while (at < renaming->count && renaming->names[at] != term->number)
        at++;
    if (at == VARIABLES_PER_STANCE)
        return term_any();
    if (at == renaming->count)
        renaming->names[renaming->count++] = term->number;
    return unify_variable(renaming->first + at, term->count ? unify_closed(term->args[0]) : NULL);
}

static const Term *renamed(const Term *term, Renaming *renaming) {
    return term ? unify_map(unify_resolve(renaming->unifier, term), rename_variable, renaming) : NULL;
}

static const Term *drop_call_variable(void *context, const Term *term) {
    (void)context;
    return term->kind == TERM_VARIABLE && term->number >= UNIFY_CALL_VARIABLES ? term_any() : NULL;
}

// What the call has asked of the caller's state becomes part of every stance that speaks of it.
static void spread_bindings(Solver *solver, State *state, Unifier *unifier) {
    for (uint32_t i = 0; unifier->count && i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        const Sym *sym = sym_at(state, cell->value.sym);
        if (sym->kind != KIND_STANCE || !sym->stance)
            continue;
        Stance stance = *sym->stance;
        stance.current = unify_resolve(unifier, stance.current);
        if (stance.initial && unify_resolve(unifier, stance.initial) != stance.initial) {
            Renaming renaming = {.unifier = unifier, .first = first_variable(state, cell)};
            stance.initial = renamed(stance.initial, &renaming);
            stance.tested = renamed(stance.tested, &renaming);
            stance.current = renamed(stance.current, &renaming);
            stance.needed = stance.needed ? stance.needed : story_event(solver, state, EVENT_TRANSITION);
            for (uint32_t k = 0; k < unifier->count; k++)
                if (unifier->bindings[k].variable >= UNIFY_CALL_VARIABLES)
                    unifier->bindings[k].term = renamed(unifier->bindings[k].term, &renaming);
            for (int32_t k = 0; k < renaming.count && unifier->count < UNIFY_MAX_BINDINGS; k++)
                if (renaming.names[k] >= UNIFY_CALL_VARIABLES)
                    unifier->bindings[unifier->count++] =
                        (Binding){renaming.names[k], unify_variable(renaming.first + k, NULL)};
        }
        if (memcmp(&stance, sym->stance, sizeof stance) != 0)
            stance_put(solver, state, cell->value.sym, stance);
        // The numbers of the caller's variables have just been given out anew.
        uint32_t kept = 0;
        int32_t first = first_variable(state, cell);
        for (uint32_t k = 0; k < unifier->count; k++)
            if (unifier->bindings[k].variable < first ||
                unifier->bindings[k].variable >= first + VARIABLES_PER_STANCE)
                unifier->bindings[kept++] = unifier->bindings[k];
        unifier->count = kept;
    }
}

static bool has_forked_since(const Event *trace, const Event *since) {
    for (; trace && (!since || trace->depth >= since->depth); trace = trace->before)
        if (trace->kind != EVENT_ALIAS)
            return true;
    return false;
}

static void report_wrong_state(Solver *solver, State *state, SymId id, const Term *from) {
    const Sym *sym = sym_at(state, id);
    const Term *current = term_contains(sym->stance->current, TERM_RIGID)
                              ? sym->stance->current
                              : unify_closed(sym->stance->current);
    const Event *changed = sym->stance->changed ? sym->stance->changed : sym->born;
    const Event *since = changed ? changed : sym->stance->needed;
    const char *verb =
        current->kind == TERM_EITHER || has_forked_since(state->trace, since) ? "may be" : "is";
    const char *is = story_term(solver, current);
    const char *needed = story_term(solver, unify_closed(from));
    if (term_unfold(current) != current)
        is = arena_format(solver->arena, "%s, that is %s", is, story_term(solver, term_unfold(current)));
    const Call *call = solver->call;
    Draft *draft = NULL;
    const IrInstr *access = !changed && since ? frame_instr(since->frame, since->instr) : NULL;
    if (access && access->op == IR_GUARD && call && !call->is_guard) {
        // The access took the caller to hold the lock, and this call shows that it does not.
        FlowPlace later = solver->place;
        solver->place = since->place;
        solver->witness.callee = 0;
        draft = story_report(solver, RULE_WRONG_STATE, "'%s' is accessed while '%s' is %s, not %s",
                             ir_string(since->frame->task->unit, access->text), since->subject, needed, is);
        story_note(solver, draft, later, "'%s' needs it to be %s here", call->name, needed);
        solver->place = later;
        return;
    }
    if (call && call->is_guard)
        draft = story_report(solver, RULE_WRONG_STATE, "'%s' is accessed while '%s' %s %s, not %s",
                             call->self_text, story_subject(solver), verb, is, needed);
    else
        draft = story_report(solver, RULE_WRONG_STATE, "'%s' %s %s, but '%s' needs it to be %s",
                             story_subject(solver), verb, is,
                             call && call->name ? call->name : "its contract", needed);
    if (!draft)
        return;
    draft->finding.dimension = sym->stance->dimension;
    story_lead(draft, NULL, since);
    if (changed)
        story_tell_event(solver, draft, changed);
    else if (since)
        story_note(solver, draft, since->place, "'%s' needs it to be %s here",
                   story_callee(since) ? story_callee(since)->name : "an access", is);
    story_tell_path(solver, draft, state->trace, since);
}

// A lock that may be taken again counts its holds. Returns whether that settles the call.
static bool count_hold(Sym *sym, const Term *from, const Term *to) {
    if (!(sym->flags & SYM_REENTRANT) || !sym->stance->final ||
        unify_can_be(sym->stance->final, sym->stance->current))
        return false;
    bool wants_free = from == term_any() || unify_can_be(sym->stance->final, from);
    bool leaves_free = !to || unify_can_be(sym->stance->final, to);
    return wants_free || (sym->ownership.references && to && leaves_free);
}

// Releasing a lock that was never seen taken: it is one of those that were, under another name.
static void excuse_held_locks(Solver *solver, State *state, Atom dimension) {
    const Lost *kept = NULL;
    for (const Lost *lost = state->lost; lost; lost = lost->next) {
        Lost copy = *lost;
        copy.next = kept;
        if (!lost->is_anonymous)
            kept = arena_copy(solver->arena, &copy, sizeof copy);
    }
    state->lost = kept;
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Sym *sym = sym_at(state, state->cells.at[i].value.sym);
        const Sym *owner = sym_at(state, state->cells.at[i].owner);
        bool is_certain = owner->origin && !solver_origin(solver, owner->origin)->depth &&
                          !solver_is_aliased(solver, owner) && !(owner->flags & SYM_INDEXED);
        if (sym->kind == KIND_STANCE && stance_is_held(sym) && sym->stance->dimension == dimension &&
            !is_certain)
            stance_forget(solver, state, state->cells.at[i].value.sym, false);
    }
}

// If a caller passes one object for this and for another input, the need meets what was done to the other.
static void keep_apart(Solver *solver, State *state, SymId id, const Term *from) {
    const Cell *own = state->cells.at;
    while (own->value.sym != id)
        own++;
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        const Sym *other = sym_at(state, cell->value.sym);
        OriginId origin = sym_at(state, cell->owner)->origin;
        Test same = {IR_EQ, false, value_of(cell->owner), value_of(own->owner)};
        if (cell->slot == own->slot && cell->owner != own->owner && other->stance && other->stance->initial &&
            (other->flags & SYM_CHANGED) && !unify_can_be(from, other->stance->current) &&
            solver_origin(solver, origin)->depth +
                    solver_origin(solver, sym_at(state, own->owner)->origin)->depth <=
                1 &&
            facts_decide(state, same) == TRUTH_EITHER)
            touch_add(solver, (Touch){.kind = CLAUSE_SEPARATE,
                                      .flags = CLAUSE_MAYBE,
                                      .origin = sym_at(state, own->owner)->origin,
                                      .offset = own->offset,
                                      .other = origin,
                                      .other_offset = cell->offset});
    }
}

void stance_need(Solver *solver, State *state, SymId id, const Term *from, const Term *to, Unifier *unifier) {
    Sym *sym = sym_at(state, id);
    if (!id || (sym->flags & SYM_QUIET) || count_hold(sym, from, to))
        return;
    Stance stance = *sym->stance;
    if (stance.current == term_any() && stance.final && to && !unify_can_be(stance.final, from) &&
        unify_can_be(stance.final, to))
        excuse_held_locks(solver, state, stance.dimension);
    if (stance.initial && stance.current->kind == TERM_VARIABLE && solver->call &&
        !(sym->flags & SYM_REENTRANT))
        keep_apart(solver, state, id, from);
    unifier->doubted = false;
    bool fits = unify_fits(unifier, from, stance.current);
    if (unifier->doubted || (!fits && (sym->inexact & INEXACT_STATE)))
        story_doubt(solver, "the state of '%s' is not known here, and it must be %s", story_subject(solver),
                    story_term(solver, from));
    if (fits) {
        spread_bindings(solver, state, unifier);
        return;
    }
    if (!(sym->inexact & INEXACT_STATE)) {
        report_wrong_state(solver, state, id, unify_resolve(unifier, from));
        sym->flags |= SYM_QUIET;
    }
    stance.current = term_any();
    stance_put(solver, state, id, stance);
}

bool stance_test(Solver *solver, State *state, SymId id, const Term *term, Unifier *unifier) {
    if (!id || (sym_at(state, id)->flags & SYM_QUIET))
        return true;
    Stance stance = *sym_at(state, id)->stance;
    const Term *before = stance.initial;
    bool is_open = stance.current == term_any() || stance.current->kind == TERM_RIGID;
    const Term *left = is_open ? term : unify_filter(unifier, term, stance.current);
    if (!left)
        return sym_at(state, id)->inexact & INEXACT_STATE;
    if (stance.current->kind == TERM_RIGID)
        stance.tested = stance.current;
    stance.current = is_open ? unify_map(left, drop_call_variable, NULL) : left;
    stance_put(solver, state, id, stance);
    spread_bindings(solver, state, unifier);
    stance = *sym_at(state, id)->stance;
    if (stance.initial != before) {
        stance.tested = stance.initial;
        stance_put(solver, state, id, stance);
    }
    return true;
}

void stance_change(Solver *solver, State *state, SymId id, const Term *to, const Unifier *unifier) {
    Sym *sym = sym_at(state, id);
    if (!id || (sym->flags & SYM_QUIET))
        return;
    Stance stance = *sym->stance;
    to = unify_map(unify_resolve(unifier, to), drop_call_variable, NULL);
    bool was_final = !stance.final || unify_can_be(stance.final, stance.current);
    bool is_final = !stance.final || unify_can_be(stance.final, to);
    if ((sym->flags & SYM_REENTRANT) && !was_final && (!is_final || sym->ownership.references)) {
        (is_final ? ownership_drop_reference : ownership_retain)(&sym->ownership);
        return;
    }
    if (!was_final && is_final)
        solver_release_site(solver, sym->born);
    Event *event = story_event(solver, state, EVENT_TRANSITION);
    event->term = unify_closed(to);
    stance.changed = event;
    if (was_final || is_final)
        sym->born = event;
    sym->flags |= SYM_CHANGED;
    sym->inexact &= ~INEXACT_STATE;
    solver->holds_locks |= !is_final;
    stance.current = to->depth > TERM_MAX_DEPTH ? term_any() : to;
    stance_put(solver, state, id, stance);
}

void stance_forget(Solver *solver, State *state, SymId id, bool is_embedded) {
    Sym *sym = sym_at(state, id);
    if (sym->kind != KIND_STANCE || !sym->stance)
        return;
    if (is_embedded && stance_is_held(sym)) {
        sym->inexact |= INEXACT_STATE;
        return;
    }
    Stance stance = *sym->stance;
    stance.current = term_any();
    stance.changed = NULL;
    ownership_set_references(&sym->ownership, 0);
    stance_put(solver, state, id, stance);
}
