// What clauses do to the objects that exist before the call: transitions, kills, changes and escapes.
//
// transfer.c runs them in the order of Phase. An uncertain call, which may not happen, makes only weak kills,
// and havocs a typestate in place of a transition.
#include "analysis/exec/effects.h"

#include "analysis/checkers/checkers.h"
#include "analysis/domain/context/policy.h"
#include "analysis/domain/memory/actuals.h"
#include "analysis/domain/memory/escape.h"
#include "analysis/domain/memory/havoc.h"
#include "analysis/domain/memory/heap.h"
#include "analysis/domain/memory/reach.h"
#include "analysis/domain/memory/typestate.h"
#include "analysis/domain/state/cell.h"
#include "analysis/exec/invoke.h"
#include "analysis/exec/lifetime.h"

static bool was_changed_as_another(const Call *call, const Fork *fork, const Clause *clause) {
    for (const Clause *earlier = call->contract->clauses; earlier < clause; earlier++)
        if (earlier->kind == CLAUSE_CAP && earlier->to && call_fork_has(fork, earlier) &&
            earlier->a != clause->a && earlier->dimension == clause->dimension &&
            (clause->to || !(clause->flags & CLAUSE_DECLARED)) &&
            value_equal(call->paths[earlier->a].before, call->paths[clause->a].before))
            return true;
    return false;
}

void effects_state(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    Domain *domain = exec->domain;
    State *state = fork->state;
    Value value = actuals_value(domain, state, call, fork, clause->a);
    SymId id = typestate_of(domain, state, value, clause);
    const Term *from = actuals_term(domain, state, call, clause->from);
    const Term *to = actuals_term(domain, state, call, clause->to);
    if (was_changed_as_another(call, fork, clause))
        checkers_need_state(exec->checking, state, &(StateNeed){id, from, to, &fork->unifier});
    if (!id || !to)
        return;
    if (call->is_uncertain)
        typestate_forget(domain, state, id, false);
    else
        typestate_change(domain, state, id, to, &fork->unifier);
    checkers_access(exec->checking, state, value, ACCESS_CLAUSE);
}

static bool is_in_place(const State *state, const Call *call, const Clause *clause, Value value) {
    const Argument *arg = call_argument(call, clause->a);
    const Sym *object = sym_at(state, value_object(state, value));
    return (clause->flags & CLAUSE_IN_PLACE) ||
           ((clause->flags & CLAUSE_EMBEDDABLE) &&
            (value.offset || !sym_is_releasable(object) || (arg && arg->extent) ||
             sym_at(state, value.sym)->op == OP_INSIDE));
}

static void maybe_kill_deep(Domain *domain, State *state, Region region) {
    reach_from(domain, state, region);
    for (uint32_t i = 0; i < domain->found.count; i++)
        if (sym_may_be_owned(sym_at(state, domain->found.at[i])))
            precision_doubt(domain, (PrecisionLoss){.kind = LOSS_WEAK_DEEP_KILL});
    escape_contents(domain, state, region);
}

// A MAYBE that was inferred stands for paths of which some do kill, and a replay can tell them apart.
static bool is_suspicious(const Clause *kill) {
    return (kill->flags & (CLAUSE_MAYBE | CLAUSE_DECLARED | CLAUSE_COUNTED)) == CLAUSE_MAYBE;
}

static void kill_in_place(Checking *checking, State *state, Value value, const Clause *clause, Kill kill) {
    SymId resource = resource_in_place(checking->domain, state, value, clause->dimension, true);
    if (!resource)
        return;
    if (clause->flags & CLAUSE_MAYBE)
        resource_maybe_kill(checking->domain, state, value_of(resource), is_suspicious(clause));
    else
        lifetime_kill(checking, state, value_of(resource), kill);
    for (uint32_t i = cell_seek(state, value.sym, CELL_NAMED, INT32_MIN); cell_belongs(state, i, value.sym);
         i++)
        if (state->cells.at[i].offset == value.offset && cell_kind_is_typestate(state->cells.at[i].kind))
            typestate_forget(checking->domain, state, state->cells.at[i].value.sym, false);
}

static bool keeps_contents(const Call *call, const Clause *kill) {
    EACH_CLAUSE(clause, call->contract)
        if ((clause->kind == CLAUSE_COPIES && clause->b == kill->a) ||
            (clause->kind == CLAUSE_KEEPS && call_path(call, clause->a)->kind == PATH_DEEP &&
             contract_path_root(call->contract, clause->a) == contract_path_root(call->contract, kill->a)))
            return true;
    return false;
}

static void mark_count(Domain *domain, const State *state, const Call *call, const Clause *kill) {
    const Contract *contract = call->contract;
    const Group *own = &contract->groups[kill->group];
    domain_root(domain, sym_at(state, value_object(state, call->paths[kill->a].before)))->is_counted = true;
    for (uint32_t i = 0; i < own->condition_count; i++) {
        const Condition *condition = &contract->conditions[own->first_condition + i];
        const Path *path = call_path(call, condition->left);
        if (policy_tests_last_reference(condition) && path->kind == PATH_LOAD && path->parent == kill->a)
            domain_path_of(domain, sym_at(state, call->paths[condition->left].before.sym))
                ->counts_references = true;
    }
}

void effects_kill(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    Domain *domain = exec->domain;
    State *state = fork->state;
    uint8_t kind = call_path(call, clause->a)->kind;
    Value value = actuals_value(domain, state, call, fork, clause->a);
    Kill kill = {.releaser = call->callee && call->callee->is_releaser && kind == PATH_PARAMETER
                                 ? call->callee->name
                                 : NULL,
                 .inner_releaser = clause->name,
                 .is_suppressed = call_hides_kill(call, clause),
                 .embeddable = clause->flags & CLAUSE_EMBEDDABLE ? clause->dimension : NULL};
    EACH_CLAUSE(other, call->contract)
        kill.is_move |= other->kind == CLAUSE_FRESH && other->group == clause->group && other->name &&
                        other->name == clause->name && keeps_contents(call, clause) &&
                        (other->a == clause->a || call_path(call, other->a)->kind == PATH_RETURN);
    bool is_maybe = (clause->flags & CLAUSE_MAYBE) || call->is_uncertain;
    checkers_access(exec->checking, state, value, ACCESS_CLAUSE);
    for (uint32_t i = call->fixed; kind == PATH_VARARGS && i < call->count; i++) {
        if (is_maybe)
            resource_maybe_kill(domain, state, call->args[i].value, false);
        else
            lifetime_kill(exec->checking, state, call->args[i].value, kill);
    }
    exec->closes_standard |=
        value.sym == SYM_CONSTANT && value.offset >= 0 && !call_path(call, clause->a)->is_pointer;
    if (value.sym < SYM_FIRST)
        return;
    if (clause->flags & CLAUSE_COUNTED)
        mark_count(domain, state, call, clause);
    if (kind == PATH_DEEP && is_maybe)
        maybe_kill_deep(domain, state, actuals_region(domain, state, call, fork, clause->a, 0));
    else if (kind == PATH_DEEP)
        lifetime_kill_deep(exec->checking, state, value, kill);
    else if (is_in_place(state, call, clause, value))
        kill_in_place(exec->checking, state, value, clause, kill);
    else if (is_maybe)
        resource_maybe_kill(domain, state, value, is_suspicious(clause));
    else
        lifetime_kill(exec->checking, state, value, kill);
}

void effects_use_after_kill(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    State *state = fork->state;
    SymId used = value_object(state, call->paths[clause->a].before);
    if (used >= SYM_FIRST && used == value_object(state, call->paths[clause->b].before))
        checkers_use(exec->checking, state, used);
    else if (!sym_is_killed(sym_at(state, used)))
        lifetime_use(exec->checking, state, call->paths[clause->a].before);
}

static void change_place(Checking *checking, State *state, Value at, bool is_pointer) {
    if (at.sym < SYM_FIRST || sym_is_nothing(sym_at(state, at.sym)))
        return;
    const Cell *old = cell_find(state, at.sym, CELL_DATA, at.offset);
    if (old && (old->flags & CELL_WRITTEN))
        escape_value(checking->domain, state, old->value);
    checkers_access(checking, state, at, ACCESS_STORE);
    heap_store(checking->domain, state, at, VALUE_UNKNOWN, is_pointer);
}

void effects_change(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    Domain *domain = exec->domain;
    State *state = fork->state;
    const Path *path = call_path(call, clause->a);
    bool is_scalar = path->kind == PATH_LOAD && !path->is_pointer && (clause->flags & CLAUSE_DECLARED);
    if (!(clause->flags & CLAUSE_WHOLE) || is_scalar) {
        change_place(exec->checking, state, actuals_place(domain, state, call, fork, clause->a),
                     path->is_pointer);
        return;
    }
    for (uint32_t i = call->fixed; path->kind == PATH_VARARGS && i < call->count; i++) {
        if (!(call->args[i].flags & IR_POINTER))
            continue;
        checkers_access(exec->checking, state, call->args[i].value, ACCESS_WRITE);
        havoc_region(domain, state, (Region){call->args[i].value, call->args[i].extent},
                     call_is_text(domain, &call->args[i]));
    }
    Region region = actuals_region(domain, state, call, fork, clause->a, clause->high);
    bool only_numbers =
        (clause->flags & CLAUSE_NUMBERS) || call_is_text(domain, call_argument(call, clause->a));
    if (region.at.sym < SYM_FIRST || sym_is_killed(sym_at(state, region.at.sym)))
        return;
    checkers_access(exec->checking, state, region.at,
                    path->kind == PATH_DEEP ? ACCESS_WRITE_DEEP : ACCESS_WRITE);
    if (path->kind == PATH_DEEP)
        havoc_deep(domain, state, region, clause->flags & CLAUSE_NUMBERS);
    else
        havoc_region(domain, state, region, only_numbers);
}

void effects_escape(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    Domain *domain = exec->domain;
    State *state = fork->state;
    uint8_t kind = call_path(call, clause->a)->kind;
    bool keeps = clause->kind == CLAUSE_KEEPS;
    if (call_path(call, contract_path_root(call->contract, clause->a))->kind == PATH_VARARGS) {
        for (uint32_t i = call->fixed; i < call->count; i++)
            if (keeps && kind == PATH_VARARGS)
                escape_value(domain, state, call->args[i].value);
            else if (kind == PATH_VARARGS)
                invoke_pass_to_unknown(exec->checking, state, &call->args[i]);
        return;
    }
    Region region = actuals_region(domain, state, call, fork, clause->a, clause->high);
    const Argument *arg = call_argument(call, clause->a);
    if (region.at.sym < SYM_FIRST)
        return;
    // The number of a closed descriptor can be given to another file.
    if (keeps && (clause->flags & CLAUSE_MAYBE)) {
        sym_at(state, region.at.sym)->flags |=
            sym_is_killed(sym_at(state, region.at.sym)) ? SYM_SUPPRESSED : 0;
        return;
    }
    // What a model says is given away stays so through a wrapper's const parameter.
    if (!keeps && kind != PATH_DEEP && (clause->flags & CLAUSE_DECLARED) &&
        !sym_is_private(sym_at(state, region.at.sym)))
        escape_value(domain, state, region.at);
    if (!keeps && arg && (arg->flags & IR_TO_CONST))
        havoc_doubt_if_tracked(domain, state, value_object(state, region.at));
    if (kind == PATH_DEEP ||
        (!keeps && arg && (arg->flags & IR_TO_CONST) && !(clause->flags & CLAUSE_DECLARED)))
        (keeps ? escape_contents : havoc_contents)(domain, state, region);
    else if (keeps)
        escape_value(domain, state, region.at);
    else
        havoc_by_unknown_code(domain, state, region, arg ? arg->pointee : 0);
}
