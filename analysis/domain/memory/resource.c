// What happens to a resource: it is acquired, retained, used and killed.
//
// These only change the state. Whether the step is allowed is for the checkers to say, before it is taken. A
// kill spreads to what the object owns, and ends because no symbol is killed twice.
#include "analysis/domain/memory/resource.h"

#include <assert.h>

#include "analysis/domain/context/policy.h"
#include "analysis/domain/context/trace.h"
#include "analysis/domain/memory/constraint.h"
#include "analysis/domain/memory/escape.h"
#include "analysis/domain/memory/reach.h"
#include "analysis/domain/state/cell.h"

SymId resource_or_dead_equal(const State *state, SymId object) {
    SymId equal = sym_at(state, object)->flags & SYM_EQUATED ? constraint_equal(state, object) : 0;
    return equal && sym_is_dead(sym_at(state, equal)) && !sym_is_nothing(sym_at(state, object)) ? equal
                                                                                                : object;
}

void resource_record_use(Domain *domain, State *state, SymId object) {
    const Sym *sym = sym_at(state, object);
    if (domain_is_input(domain, sym)) {
        modref_add_use(domain, state, sym->access_path);
    } else if (sym->roots) {
        modref_add_roots(domain, sym->roots, EFFECT_USE);
    }
    for (uint32_t i = cell_seek(state, object, CELL_DEPENDS, INT32_MIN);
         (sym->flags & SYM_DEPENDS) && cell_belongs(state, i, object) &&
         state->cells.at[i].kind == CELL_DEPENDS;
         i++) {
        AccessPathId needed = sym_at(state, value_object(state, state->cells.at[i].value))->access_path;
        if (access_path_is_input(&domain->access_paths, needed))
            modref_add_use(domain, state, needed);
    }
}

SymId resource_rest(Domain *domain, State *state, SymId container) {
    if (domain_is_input(domain, sym_at(state, container)))
        return sym_of_access_path(
            state, &domain->access_paths,
            access_path_deep(&domain->access_paths, sym_at(state, container)->access_path));
    const Cell *cell = cell_find(state, container, CELL_REST, 0);
    if (cell)
        return cell->value.sym;
    Roots roots = domain_roots(domain, sym_at(state, container), true);
    SymId rest = sym_new(state, KIND_VALUE, SYM_POINTER);
    sym_at(state, rest)->roots = roots;
    cell_put(state, container, CELL_REST, 0, value_of(rest));
    return rest;
}

uint32_t resource_list_contents(Domain *domain, State *state, SymId container, SymId **contents) {
    resource_rest(domain, state, container);
    reach_from(domain, state, (Region){value_of(container), 0});
    *contents = arena_alloc(domain->arena, (domain->found.count + 1) * sizeof(SymId));
    uint32_t count = 0;
    for (uint32_t i = 0; i < domain->found.count; i++) {
        SymId id = domain->found.at[i];
        bool is_content = sym_is_owned_or_killed(sym_at(state, id)) ||
                          sym_at(state, id)->ownership.is_contained ||
                          (sym_at(state, id)->flags & SYM_POINTER);
        for (uint32_t k = 0; is_content && k < state->cells.count; k++)
            is_content = state->cells.at[k].kind != CELL_DEPENDS || state->cells.at[k].value.sym != id;
        if (is_content || domain_path_of(domain, sym_at(state, id))->kind == PATH_DEEP)
            (*contents)[count++] = id;
    }
    return count;
}

void resource_mark_killed(Domain *domain, State *state, SymId id, const Event *died, bool is_suppressed) {
    Sym *sym = sym_at(state, id);
    if (id < SYM_FIRST || sym_is_killed(sym) || !sym_is_releasable(sym))
        return;
    ownership_kill(&sym->ownership);
    sym->flags |= is_suppressed ? SYM_SUPPRESSED : 0;
    sym->died = died;
    domain_mark_released(domain, sym->born);
    modref_add_roots(domain, sym->roots, EFFECT_KILL);
    state->has_killed_input |= sym->access_path != 0;
    EACH_CELL(i, state, id)
        if (state->cells.at[i].kind == CELL_OWNED)
            resource_mark_killed(domain, state, value_object(state, state->cells.at[i].value), died,
                                 is_suppressed);
}

static void mind_lost_aliases(Domain *domain, const State *state, Value value) {
    const Sym *sym = sym_at(state, value_object(state, value));
    if (!domain_is_aliased(domain, sym) &&
        !((sym->inexact | sym_at(state, value.sym)->inexact) & INEXACT_VALUE))
        return;
    domain->precision.wants_exact = true;
    if (domain_is_aliased(domain, sym) || sym->roots || (sym->born && sym->kind == KIND_VALUE))
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_ALIASES});
}

void resource_kill(Domain *domain, State *state, Value value, Kill kill) {
    SymId object = value_object(state, value);
    assert(object >= SYM_FIRST);
    mind_lost_aliases(domain, state, value);
    domain->precision.wants_detail |= domain->precision.is_abstracted && sym_at(state, object)->roots;
    Sym *sym = sym_at(state, object);
    if (sym->ownership.references) {
        ownership_drop_reference(&sym->ownership);
        domain_mark_released(domain, sym->born);
        return;
    }
    if (sym->ownership.is_shared) {
        resource_maybe_kill(domain, state, value, false);
        return;
    }
    Event *died = trace_event(domain, state, EVENT_KILLED);
    died->name = kill.releaser ? kill.releaser : kill.inner_releaser;
    died->embeddable = kill.embeddable;
    died->is_move = kill.is_move;
    died->number = object == value.sym ? value.offset : INT32_MIN;
    bool is_suppressed = kill.is_suppressed || policy_count_reached_zero(state, object);
    if (is_suppressed) {
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_COUNTED_KILL});
        if (sym->kind == KIND_FRESH)
            escape_contents(domain, state, (Region){value, 0});
    }
    resource_mark_killed(domain, state, object, died, is_suppressed);
}

void resource_maybe_kill(Domain *domain, State *state, Value value, bool is_suspicious) {
    assert(!is_suspicious || domain->at.call);
    SymId object = value_object(state, value);
    Sym *sym = sym_at(state, object);
    if (object < SYM_FIRST || !sym_is_releasable(sym) || sym_is_killed(sym) || sym_is_nothing(sym))
        return;
    if (sym_may_be_owned(sym))
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_WEAK_KILL});
    is_suspicious &= !sym->ownership.references && !sym->ownership.is_shared && domain->pass != PASS_REPLAY;
    ownership_maybe_kill(&sym->ownership, is_suspicious);
    if (is_suspicious && domain->at.call->contract->clauses[domain->at.witness.clause].witness.instr)
        sym->died = trace_event(domain, state, EVENT_KILLED);

    domain_mark_released(domain, sym->born);
    modref_add_roots(domain, sym->roots, EFFECT_KILL);
    if (sym->kind == KIND_FRESH)
        escape_contents(domain, state, (Region){value, 0});
}

void resource_retain(Domain *domain, State *state, Value value) {
    SymId object = value_object(state, value);
    Sym *sym = sym_at(state, object);
    if (object < SYM_FIRST || sym_is_nothing(sym) || sym_is_killed(sym))
        return;
    ownership_retain(&sym->ownership);
    if (!sym_may_be_owned(sym))
        sym->born = trace_event(domain, state, EVENT_RETAINED);
    domain->holds_locks |= domain_is_input(domain, sym);
}

void resource_acquire(Domain *domain, State *state, SymId id, const Clause *clause) {
    Event *born = trace_event(domain, state, EVENT_ACQUIRED);
    born->name = clause->name;
    born->clause_flags = clause->flags;
    Sym *sym = sym_at(state, id);
    sym->kind = KIND_FRESH;
    sym->born = born;
    if (!(clause->flags & CLAUSE_UNOWED))
        ownership_acquire(&sym->ownership);
    if (clause->flags & CLAUSE_MAYBE) {
        ownership_weaken(&sym->ownership);
        domain_mark_released(domain, born);
    }
}

void resource_end_scope(Domain *domain, State *state, SymId local) {
    Sym *sym = sym_at(state, local);
    domain->at.subject = sym->born ? sym->born->subject : "";
    ownership_kill(&sym->ownership);
    sym->access_path = 0;
    sym->died = trace_event(domain, state, EVENT_SCOPE_ENDED);
}

SymId resource_in_place(Domain *domain, State *state, Value at, Atom type, bool create) {
    if (at.sym < SYM_FIRST)
        return 0;
    uint32_t cell_kind = domain_cell_kind(domain, type, true);
    const Cell *cell = cell_find(state, at.sym, cell_kind, at.offset);
    if (cell || !create)
        return cell ? cell->value.sym : 0;
    SymId resource = sym_new(state, KIND_VALUE, 0);
    cell_put(state, at.sym, cell_kind, at.offset, value_of(resource));
    return resource;
}
