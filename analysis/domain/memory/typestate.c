// The typestate of objects: what a call needs, tests and leaves.
//
// An input starts in a state that is a variable. Each need binds more of it by unification, which is how a
// function's own needs are inferred. Invariant: one place gets the same variables on every path, so equal
// states are equal terms.
#include "analysis/domain/memory/typestate.h"

#include <assert.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/domain/context/trace.h"
#include "analysis/domain/memory/constraint.h"
#include "analysis/domain/memory/element.h"
#include "analysis/domain/memory/heap.h"
#include "analysis/domain/state/cell.h"
#include "analysis/ir/layout.h"

bool typestate_is_callers(const Domain *domain, const State *state, SymId object) {
    const Sym *sym = sym_at(state, object);
    return domain_is_input(domain, sym) && !sym->ownership.is_havocked && !domain_is_aliased(domain, sym);
}

bool typestate_is_own(const Domain *domain, AccessPathId access_path, int32_t offset, Atom dimension) {
    IrTypeId type = domain_path(domain, access_path)->type;
    const IrUnit *unit = domain_path(domain, access_path)->home->unit;
    return !offset && (!layout_part_at(unit, type, 0, NULL) ||
                       layout_is_named(unit, type, dimension, strcspn(dimension, ".")));
}

const Typestate *typestate_unknown(Domain *domain, Atom dimension) {
    return arena_copy(domain->arena, &(Typestate){.dimension = dimension, .current = term_any()},
                      sizeof(Typestate));
}

bool typestate_is_held(const Sym *sym) {
    const Typestate *typestate = sym->typestate;
    return typestate && typestate->final && sym->born && !(sym->flags & SYM_SUPPRESSED) &&
           !unify_can_be(typestate->final, typestate->current);
}

void typestate_put(Domain *domain, State *state, SymId id, Typestate typestate) {
    assert(sym_at(state, id)->kind == KIND_TYPESTATE);
    sym_at(state, id)->typestate = arena_copy(domain->arena, &typestate, sizeof typestate);
}

// The same place gets the same variables on every path, so that equal states are equal terms.
static int32_t first_variable(const State *state, const Cell *cell) {
    uint64_t place = hash_mix((uint64_t)sym_at(state, cell->owner)->access_path << 16 | cell->kind,
                              (uint32_t)cell->offset);
    return (int32_t)(place % (UNIFY_CALL_VARIABLES / VARIABLES_PER_TYPESTATE)) * VARIABLES_PER_TYPESTATE;
}

SymId typestate_of(Domain *domain, State *state, Value at, const Clause *clause) {
    const Sym *owner = sym_at(state, at.sym);
    if (at.sym < SYM_FIRST || sym_is_nothing(owner) || value_is_other_number(state, at) ||
        !clause->dimension || sym_is_killed(sym_at(state, value_object(state, at))))
        return 0;
    domain->precision.wants_exact |= domain_is_aliased(domain, owner) || (owner->inexact & INEXACT_VALUE);
    at = element_for_states(domain, state, at);
    uint32_t cell_kind = domain_cell_kind(domain, clause->dimension, false);
    SymId equal = constraint_equal(state, at.sym);
    if (equal && !cell_find(state, at.sym, cell_kind, at.offset) &&
        cell_find(state, equal, cell_kind, at.offset))
        at.sym = equal;
    const Cell *cell = cell_find(state, at.sym, cell_kind, at.offset);
    if (!cell || sym_at(state, cell->value.sym)->kind != KIND_TYPESTATE) {
        Value added = value_of(sym_new(state, KIND_TYPESTATE, 0));
        cell = cell_put(state, at.sym, cell_kind, at.offset, added);
    }
    SymId id = cell->value.sym;
    const Typestate *known = sym_at(state, id)->typestate;
    domain->precision.wants_exact |= (sym_at(state, id)->inexact & INEXACT_EFFECTS) && known;
    Typestate typestate = known ? *known : (Typestate){.dimension = clause->dimension, .current = term_any()};
    const AccessPath *access_path = domain_path_of(domain, sym_at(state, at.sym));
    bool starts_at_rest =
        domain->is_main && access_path->kind == PATH_GLOBAL && clause->final && !state->havocked;
    if (!known && !starts_at_rest && typestate_is_callers(domain, state, at.sym))
        typestate.initial = typestate.current = unify_variable(first_variable(state, cell), NULL);
    else if (!known && clause->final &&
             (starts_at_rest || (sym_is_private(sym_at(state, at.sym)) && heap_is_zeroed(state, at))))
        typestate.current = clause->final->kind == TERM_EITHER ? clause->final->args[0]
                                                               : clause->final; // a static initialiser
    if (!known || (clause->final && !typestate.final)) {
        typestate.final = clause->final;
        typestate_put(domain, state, id, typestate);
    }
    return id;
}

typedef struct Renaming {
    Unifier *unifier;
    int32_t first, count;
    int32_t names[VARIABLES_PER_TYPESTATE];
} Renaming;

static const Term *rename_variable(void *context, const Term *term) {
    Renaming *renaming = context;
    if (term->kind != TERM_VARIABLE)
        return NULL;
    int32_t at = 0;
    while (at < renaming->count && renaming->names[at] != term->number)
        at++;
    if (at == VARIABLES_PER_TYPESTATE)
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

// What the call has asked of the caller's state becomes part of every typestate that speaks of it.
static void spread_bindings(Domain *domain, State *state, Unifier *unifier) {
    for (uint32_t i = 0; unifier->count && i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        const Sym *sym = sym_at(state, cell->value.sym);
        if (sym->kind != KIND_TYPESTATE || !sym->typestate)
            continue;
        Typestate typestate = *sym->typestate;
        typestate.current = unify_resolve(unifier, typestate.current);
        if (typestate.initial && unify_resolve(unifier, typestate.initial) != typestate.initial) {
            Renaming renaming = {.unifier = unifier, .first = first_variable(state, cell)};
            typestate.initial = renamed(typestate.initial, &renaming);
            typestate.tested = renamed(typestate.tested, &renaming);
            typestate.current = renamed(typestate.current, &renaming);
            typestate.needed =
                typestate.needed ? typestate.needed : trace_event(domain, state, EVENT_TRANSITION);
            for (uint32_t k = 0; k < unifier->count; k++)
                if (unifier->bindings[k].variable >= UNIFY_CALL_VARIABLES)
                    unifier->bindings[k].term = renamed(unifier->bindings[k].term, &renaming);
            for (int32_t k = 0; k < renaming.count && unifier->count < UNIFY_MAX_BINDINGS; k++)
                if (renaming.names[k] >= UNIFY_CALL_VARIABLES)
                    unifier->bindings[unifier->count++] =
                        (Binding){renaming.names[k], unify_variable(renaming.first + k, NULL)};
        }
        if (memcmp(&typestate, sym->typestate, sizeof typestate) != 0)
            typestate_put(domain, state, cell->value.sym, typestate);
        // The numbers of the caller's variables have just been given out anew.
        uint32_t kept = 0;
        int32_t first = first_variable(state, cell);
        for (uint32_t k = 0; k < unifier->count; k++)
            if (unifier->bindings[k].variable < first ||
                unifier->bindings[k].variable >= first + VARIABLES_PER_TYPESTATE)
                unifier->bindings[kept++] = unifier->bindings[k];
        unifier->count = kept;
    }
}

// A lock that may be taken again counts its holds. Returns whether that settles the call.
static bool count_hold(Sym *sym, const Term *from, const Term *to) {
    if (!(sym->flags & SYM_REENTRANT) || !sym->typestate->final ||
        unify_can_be(sym->typestate->final, sym->typestate->current))
        return false;
    bool wants_free = from == term_any() || unify_can_be(sym->typestate->final, from);
    bool leaves_free = !to || unify_can_be(sym->typestate->final, to);
    return wants_free || (sym->ownership.references && to && leaves_free);
}

// Releasing a lock that was never seen taken: it is one of those that were, under another name.
static void excuse_held_locks(Domain *domain, State *state, Atom dimension) {
    const Lost *kept = NULL;
    for (const Lost *lost = state->lost; lost; lost = lost->next) {
        Lost copy = *lost;
        copy.next = kept;
        if (!lost->is_anonymous)
            kept = arena_copy(domain->arena, &copy, sizeof copy);
    }
    state->lost = kept;
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Sym *sym = sym_at(state, state->cells.at[i].value.sym);
        const Sym *owner = sym_at(state, state->cells.at[i].owner);
        bool is_certain = owner->access_path && !domain_path_of(domain, owner)->depth &&
                          !domain_is_aliased(domain, owner) && !(owner->flags & SYM_INDEXED);
        if (sym->kind == KIND_TYPESTATE && typestate_is_held(sym) && sym->typestate->dimension == dimension &&
            !is_certain)
            typestate_forget(domain, state, state->cells.at[i].value.sym, false);
    }
}

// If a caller passes one object for this and for another input, the need meets what was done to the other.
static void keep_apart(Domain *domain, State *state, SymId id, const Term *from) {
    const Cell *own = state->cells.at;
    while (own->value.sym != id)
        own++;
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        const Sym *other = sym_at(state, cell->value.sym);
        AccessPathId access_path = sym_at(state, cell->owner)->access_path;
        Constraint same = {IR_EQ, false, value_of(cell->owner), value_of(own->owner)};
        if (cell->kind == own->kind && cell->owner != own->owner && other->typestate &&
            other->typestate->initial && (other->flags & SYM_CHANGED) &&
            !unify_can_be(from, other->typestate->current) &&
            domain_path(domain, access_path)->depth +
                    domain_path_of(domain, sym_at(state, own->owner))->depth <=
                1 &&
            constraint_decide(state, same) == TRUTH_EITHER)
            modref_add(domain, (ModRefEntry){.kind = CLAUSE_SEPARATE,
                                             .flags = CLAUSE_MAYBE,
                                             .access_path = sym_at(state, own->owner)->access_path,
                                             .offset = own->offset,
                                             .other = access_path,
                                             .other_offset = cell->offset});
    }
}

void typestate_give_up(Domain *domain, State *state, SymId id) {
    Typestate typestate = *sym_at(state, id)->typestate;
    typestate.current = term_any();
    typestate_put(domain, state, id, typestate);
}

bool typestate_need(Domain *domain, State *state, SymId id, const Term *from, const Term *to,
                    Unifier *unifier) {
    Sym *sym = sym_at(state, id);
    if (!id || (sym->flags & SYM_SUPPRESSED) || count_hold(sym, from, to))
        return true;
    Typestate typestate = *sym->typestate;
    if (typestate.current == term_any() && typestate.final && to && !unify_can_be(typestate.final, from) &&
        unify_can_be(typestate.final, to))
        excuse_held_locks(domain, state, typestate.dimension);
    if (typestate.initial && typestate.current->kind == TERM_VARIABLE && domain->at.call &&
        !(sym->flags & SYM_REENTRANT))
        keep_apart(domain, state, id, from);
    unifier->doubted = false;
    bool fits = unify_fits(unifier, from, typestate.current);
    if (unifier->doubted || (!fits && (sym->inexact & INEXACT_STATE)))
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_STATE, .term = from});
    if (fits)
        spread_bindings(domain, state, unifier);
    else if (sym->inexact & INEXACT_STATE)
        typestate_give_up(domain, state, id);
    return fits || (sym->inexact & INEXACT_STATE);
}

bool typestate_test(Domain *domain, State *state, SymId id, const Term *term, Unifier *unifier) {
    if (!id || (sym_at(state, id)->flags & SYM_SUPPRESSED))
        return true;
    Typestate typestate = *sym_at(state, id)->typestate;
    const Term *before = typestate.initial;
    bool is_open = typestate.current == term_any() || typestate.current->kind == TERM_RIGID;
    const Term *left = is_open ? term : unify_filter(unifier, term, typestate.current);
    if (!left)
        return sym_at(state, id)->inexact & INEXACT_STATE;
    if (typestate.current->kind == TERM_RIGID)
        typestate.tested = typestate.current;
    typestate.current = is_open ? unify_map(left, drop_call_variable, NULL) : left;
    typestate_put(domain, state, id, typestate);
    spread_bindings(domain, state, unifier);
    typestate = *sym_at(state, id)->typestate;
    if (typestate.initial != before) {
        typestate.tested = typestate.initial;
        typestate_put(domain, state, id, typestate);
    }
    return true;
}

void typestate_change(Domain *domain, State *state, SymId id, const Term *to, const Unifier *unifier) {
    Sym *sym = sym_at(state, id);
    if (!id || (sym->flags & SYM_SUPPRESSED))
        return;
    Typestate typestate = *sym->typestate;
    to = unify_map(unify_resolve(unifier, to), drop_call_variable, NULL);
    bool was_final = !typestate.final || unify_can_be(typestate.final, typestate.current);
    bool is_final = !typestate.final || unify_can_be(typestate.final, to);
    if ((sym->flags & SYM_REENTRANT) && !was_final && (!is_final || sym->ownership.references)) {
        (is_final ? ownership_drop_reference : ownership_retain)(&sym->ownership);
        return;
    }
    if (!was_final && is_final)
        domain_mark_released(domain, sym->born);
    Event *event = trace_event(domain, state, EVENT_TRANSITION);
    event->term = unify_closed(to);
    typestate.changed = event;
    if (was_final || is_final)
        sym->born = event;
    sym->flags |= SYM_CHANGED;
    sym->inexact &= ~INEXACT_STATE;
    domain->holds_locks |= !is_final;
    typestate.current = to->depth > TERM_MAX_DEPTH ? term_any() : to;
    typestate_put(domain, state, id, typestate);
}

void typestate_forget(Domain *domain, State *state, SymId id, bool is_embedded) {
    Sym *sym = sym_at(state, id);
    if (sym->kind != KIND_TYPESTATE || !sym->typestate)
        return;
    if (is_embedded && typestate_is_held(sym)) {
        sym->inexact |= INEXACT_STATE;
        return;
    }
    Typestate typestate = *sym->typestate;
    typestate.current = term_any();
    typestate.changed = NULL;
    ownership_set_references(&sym->ownership, 0);
    typestate_put(domain, state, id, typestate);
}

bool typestate_is_declared(const Domain *domain, AccessPathId access_path, int32_t offset, Atom dimension) {
    if (!domain->declared)
        return false;
    EACH_CLAUSE(clause, domain->declared) {
        DeclaredPath named = domain->declared_paths[clause->a];
        if (clause->kind == CLAUSE_CAP && named.access_path == access_path && named.offset == offset &&
            clause->dimension == dimension)
            return true;
    }
    return false;
}
