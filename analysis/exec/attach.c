// What clauses say of values as they are after the call: their first state, and the edges between them.
//
// They run last, when the stores have given 'return' and new() their values. NULL is no object, so nothing is
// attached to it.
#include "analysis/exec/attach.h"

#include "analysis/checkers/checkers.h"
#include "analysis/domain/memory/actuals.h"
#include "analysis/domain/memory/escape.h"
#include "analysis/domain/memory/havoc.h"
#include "analysis/domain/memory/heap.h"
#include "analysis/domain/memory/typestate.h"
#include "analysis/domain/state/cell.h"
#include "analysis/exec/postconditions.h"

static void start_in_place(Domain *domain, State *state, Value at, const Clause *clause) {
    SymId old = resource_in_place(domain, state, at, clause->dimension, false);
    const Sym *before = sym_at(state, old);
    bool replaces = old && (before->kind == KIND_VALUE ? sym_is_killed(before) : before->flags & SYM_CHANGED);
    SymId resource = sym_new(state, KIND_VALUE, replaces ? SYM_CHANGED : 0);
    range_limit(&sym_at(state, resource)->range, 3, INT32_MAX);
    resource_acquire(domain, state, resource, clause);
    cell_put(state, at.sym, domain_cell_kind(domain, clause->dimension, true), at.offset, value_of(resource));
    const Sym *owner = sym_at(state, at.sym);
    if (owner->op == OP_INSIDE || !(sym_is_private(owner) || domain_is_input(domain, owner)))
        escape_value(domain, state, value_of(resource));
}

// A container whose contents were killed is in use again.
static void refill(const Domain *domain, State *state, SymId container) {
    const Cell *cell = cell_find(state, container, CELL_REST, 0);
    SymId rest = cell ? cell->value.sym : 0;
    for (SymId id = SYM_FIRST; sym_at(state, container)->access_path && id < state->syms.count; id++) {
        const AccessPath *access_path = domain_path_of(domain, sym_at(state, id));
        rest = access_path->kind == PATH_DEEP && access_path->parent == sym_at(state, container)->access_path
                   ? id
                   : rest;
    }
    if (!sym_is_killed(sym_at(state, rest)))
        return;
    sym_at(state, rest)->flags |= SYM_SUPPRESSED;
    for (uint32_t i = cell_seek(state, container, CELL_HELD, INT32_MIN);
         cell_belongs(state, i, container) && cell_kind_is_content(state->cells.at[i].kind);)
        if (sym_is_killed(sym_at(state, state->cells.at[i].value.sym)))
            cell_remove(state, i);
        else
            i++;
}

static void put_in_container(Checking *checking, State *state, SymId container, Value item, bool owns) {
    Domain *domain = checking->domain;
    SymId object = value_object(state, item);
    Sym *sym = sym_at(state, object);
    if (object < SYM_FIRST || sym_is_nothing(sym))
        return;
    refill(domain, state, container);
    if (owns && checkers_kill(checking, state, item, &(Kill){.is_adoption = true}))
        return;
    if (owns && sym->ownership.references) {
        ownership_give_reference(&sym->ownership);
        return;
    }
    if (owns && sym_is_releasable(sym)) {
        domain_mark_released(domain, sym->born);
        ownership_contain(&sym->ownership);
        escape_contents(domain, state, (Region){value_of(object), 0});
        if (!sym_at(state, object)->access_path && sym_at(state, object)->roots)
            escape_value(domain, state, item);
    }
    heap_add_edge(domain, state, container, owns ? CELL_OWNED : CELL_HELD, item);
}

// Leaves what the clause is about in 'value'. Returns its object, or 0 if there is none.
static SymId object_of(Domain *domain, const Call *call, Fork *fork, const Clause *clause, Value *value) {
    *value = actuals_value(domain, fork->state, call, fork, clause->a);
    SymId object = value_object(fork->state, *value);
    return object < SYM_FIRST || sym_is_nothing(sym_at(fork->state, object)) ? 0 : object;
}

void attach_state(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    Domain *domain = exec->domain;
    State *state = fork->state;
    Value value;
    SymId id = object_of(domain, call, fork, clause, &value) && clause->to
                   ? typestate_of(domain, state, value, clause)
                   : 0;
    if (id)
        typestate_change(domain, state, id, actuals_term(domain, state, call, clause->to), &fork->unifier);
}

void attach_keeper(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    Value value;
    if (object_of(exec->domain, call, fork, clause, &value))
        escape_value(exec->domain, fork->state, value);
}

void attach_change(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    Value value;
    if (!(clause->flags & CLAUSE_WHOLE))
        postconditions_store(exec->checking, call, fork, clause->a, VALUE_UNKNOWN);
    else if (object_of(exec->domain, call, fork, clause, &value))
        havoc_mark(fork->state, (Region){value, (uint32_t)clause->high}, clause->flags & CLAUSE_NUMBERS);
}

void attach_in_place(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    Value value;
    if (object_of(exec->domain, call, fork, clause, &value))
        start_in_place(exec->domain, fork->state, value, clause);
}

void attach_dependency(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    Domain *domain = exec->domain;
    State *state = fork->state;
    Value value;
    SymId owner = object_of(domain, call, fork, clause, &value);
    Value needed = actuals_value(domain, state, call, fork, clause->b);
    if (owner && call_path(call, clause->b)->kind == PATH_DEEP && needed.sym >= SYM_FIRST)
        needed = value_of(resource_rest(domain, state, value_object(state, needed)));
    heap_add_edge(domain, state, owner, CELL_DEPENDS, needed);
}

void attach_content(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    Domain *domain = exec->domain;
    State *state = fork->state;
    Value value;
    SymId container = object_of(domain, call, fork, clause, &value);
    Value item = actuals_value(domain, state, call, fork, clause->b);
    const Sym *holder = sym_at(state, value_object(state, value));
    // An array that is not followed keeps what a helper puts into it.
    if (clause->kind == CLAUSE_HOLDS && !(clause->flags & CLAUSE_DECLARED) && !sym_is_private(holder) &&
        (!domain_is_input(domain, holder) || sym_may_be_owned(sym_at(state, item.sym))))
        escape_value(domain, state, item);
    if (!container)
        return;
    if (call_path(call, clause->b)->kind == PATH_DEEP && item.sym >= SYM_FIRST &&
        value_object(state, item) == container) {
        heap_add_edge(domain, state, container, CELL_OWNED,
                      value_of(resource_rest(domain, state, container)));
        return;
    }
    cursor_focus(domain, call, clause, clause->b);
    put_in_container(exec->checking, state, container, item, clause->kind == CLAUSE_OWNS);
}
