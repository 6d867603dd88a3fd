// What clauses leave behind: the call's result, and what it stores.
//
// They run after the effects. Clauses that assign one place refine one value, so FRESH and SETS can both
// speak of it.
#include "analysis/exec/postconditions.h"

#include "analysis/checkers/checkers.h"
#include "analysis/domain/context/policy.h"
#include "analysis/domain/context/trace.h"
#include "analysis/domain/memory/actuals.h"
#include "analysis/domain/memory/escape.h"
#include "analysis/domain/memory/expression.h"
#include "analysis/domain/memory/havoc.h"
#include "analysis/domain/memory/heap.h"
#include "analysis/domain/state/cell.h"

Range postconditions_range(const Clause *sets) {
    Range range = sets->low == sets->high ? range_of(sets->low) : range_between(sets->low, sets->high);
    if (sets->low > sets->high || ((sets->flags & CLAUSE_NOT_ZERO) && !range_exclude(&range, 0, 0)))
        return range_any();
    return range;
}

static bool is_result(const Call *call, PathId path) {
    return call_path(call, path)->kind == PATH_RETURN;
}

static const Clause *other_on_place(const Call *call, const Fork *fork, const Clause *clause,
                                    const Clause *end, bool only_sets) {
    for (const Clause *other = call->contract->clauses; other != end; other++)
        if (other != clause && other->a == clause->a && call_fork_has(fork, other) && clause_assigns(other) &&
            (!only_sets || other->kind == CLAUSE_SETS))
            return other;
    return NULL;
}

bool postconditions_store(Checking *checking, const Call *call, Fork *fork, PathId path, Value value) {
    Domain *domain = checking->domain;
    State *state = fork->state;
    if (is_result(call, path)) {
        Range known = value_range(state, fork->result);
        fork->result = value;
        return constraint_confine(domain, state, value, &known);
    }
    Value at = actuals_place(domain, state, call, fork, path);
    const Sym *owner = sym_at(state, at.sym);
    if (at.sym >= SYM_FIRST
            ? sym_is_nothing(owner) || sym_is_killed(owner)
            : value_equal(actuals_value(domain, state, call, fork, call_path(call, path)->parent),
                          value_constant(0))) {
        // NULL has no members, and a dead object has been reported.
        Sym *sym = sym_at(state, value.sym);
        if (!sym->access_path && value.sym != fork->result.sym &&
            (call->paths[path].is_late || (sym->born && sym->born->place.instr == domain->at.place.instr)))
            ownership_disown(&sym->ownership);
        return true;
    }
    const Cell *old = at.sym >= SYM_FIRST ? cell_find(state, at.sym, CELL_DATA, at.offset) : NULL;
    if (old && sym_may_be_owned(sym_at(state, old->value.sym)) && old->value.sym != value.sym &&
        sym_is_weakly_owned(sym_at(state, value.sym))) {
        ownership_weaken(&sym_at(state, old->value.sym)->ownership);
        domain_mark_released(domain, sym_at(state, old->value.sym)->born);
    }
    if (at.sym >= SYM_FIRST)
        checkers_access(checking, state, at, ACCESS_STORE);
    heap_store(domain, state, at, value, call_path(call, path)->is_pointer);
    return true;
}

// The symbol that this call has put in the place so far, or else a new one.
static Value placed(Domain *domain, const Call *call, Fork *fork, const Clause *clause, bool *is_new) {
    State *state = fork->state;
    bool is_pointer = call_path(call, clause->a)->is_pointer;
    *is_new = false;
    if (is_result(call, clause->a))
        return fork->result;
    Value at = actuals_place(domain, state, call, fork, clause->a);
    const Cell *cell = at.sym >= SYM_FIRST ? cell_find(state, at.sym, CELL_DATA, at.offset) : NULL;
    if (cell && cell->value.sym != SYM_UNKNOWN && other_on_place(call, fork, clause, clause, false))
        return cell->value;
    *is_new = true;
    return value_of(sym_new(state, KIND_VALUE, is_pointer ? SYM_POINTER : 0));
}

bool postconditions_sets(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    Domain *domain = exec->domain;
    if ((clause->flags & CLAUSE_MAYBE) &&
        (is_result(call, clause->a) ? !policy_relies_on_result(domain, call->dst)
                                    : policy_doubts_status(domain, exec->clears_status)))
        return true;
    Range range = postconditions_range(clause);
    bool is_new = false;
    Value value = placed(domain, call, fork, clause, &is_new);
    if (is_new && range.low == range.high)
        return postconditions_store(exec->checking, call, fork, clause->a, value_constant(range.low));
    return constraint_confine(domain, fork->state, value, &range) &&
           (!is_new || postconditions_store(exec->checking, call, fork, clause->a, value));
}

// What a faulty call gives is no second mistake.
static bool is_excused(const Executor *exec, const Call *call, const Clause *fresh) {
    const Candidate *last = candidate_last(exec->checking);
    return (last && last->place.instr == exec->domain->at.place.instr &&
            last->filed_under == RULE_DOUBLE_KILL) ||
           (exec->closes_standard && policy_replaces_standard(call, fresh));
}

bool postconditions_new(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    Domain *domain = exec->domain;
    State *state = fork->state;
    const Clause *end = call->contract->clauses + call->contract->clause_count;
    bool is_new = false;
    Value value = placed(domain, call, fork, clause, &is_new);
    Sym *sym = sym_at(state, value.sym);
    if (value.sym < SYM_FIRST || sym->kind != KIND_VALUE || sym->access_path)
        return true;
    if (clause->kind == CLAUSE_FRESH) {
        if ((sym->flags & SYM_POINTER) && !other_on_place(call, fork, clause, end, true))
            range_limit(&sym->range, 0, INT32_MAX);
        Clause acquired = *clause;
        if (is_excused(exec, call, clause))
            acquired.flags |= CLAUSE_MAYBE;
        resource_acquire(domain, state, value.sym, &acquired);
        value.offset = clause->low;
    } else if (clause->kind == CLAUSE_DEAD) {
        Event *died = trace_event(domain, state, EVENT_KILLED);
        died->name = clause->name;
        sym->died = died;
        ownership_kill(&sym->ownership);
        sym->flags |= call->is_uncertain ? SYM_SUPPRESSED : 0;
    } else {
        sym->kind = clause->kind == CLAUSE_STACK ? KIND_STACK : KIND_STATIC;
        sym->born = clause->kind == CLAUSE_STACK ? trace_event(domain, state, EVENT_ACQUIRED) : NULL;
        if (!range_limit(&sym->range, 3, INT32_MAX))
            return false;
    }
    if (is_result(call, clause->a))
        fork->result = value;
    return is_result(call, clause->a) || postconditions_store(exec->checking, call, fork, clause->a, value);
}

static Value member_of(Domain *domain, const Call *call, Fork *fork, const Clause *clause, SymId container) {
    State *state = fork->state;
    Value member = heap_member(domain, state, container, call_path(call, clause->a)->is_pointer);
    if (!(clause->flags & CLAUSE_MAYBE))
        heap_add_edge(domain, state, member.sym, CELL_DEPENDS,
                      value_of(resource_rest(domain, state, container)));
    return member;
}

bool postconditions_same(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    State *state = fork->state;
    Value value = actuals_value(exec->domain, state, call, fork, clause->b);
    if (call_path(call, clause->b)->kind == PATH_DEEP && value.sym >= SYM_FIRST) {
        value = member_of(exec->domain, call, fork, clause, value_object(state, value));
    } else if (call_path(call, clause->b)->kind == PATH_DEEP) {
        value = VALUE_UNKNOWN;
    } else if (clause->flags & CLAUSE_INSIDE) {
        value = expression_somewhere_in(state, value);
        if (value.sym >= SYM_FIRST && (clause->flags & CLAUSE_MAYBE))
            sym_at(state, value.sym)->range = range_any();
        if (value.sym >= SYM_FIRST && (clause->flags & (CLAUSE_DECLARED | CLAUSE_MAYBE)) == CLAUSE_DECLARED)
            sym_at(state, value.sym)->number = 1; // found by a search, so hardly the block's start
    } else {
        value = value_plus(value, clause->low);
    }
    return (value.sym == SYM_UNKNOWN && is_result(call, clause->a)) ||
           postconditions_store(exec->checking, call, fork, clause->a, value);
}

static Region sized_region(Checking *checking, const Call *call, Fork *fork, const Clause *clause,
                           bool *is_exact) {
    Region region = actuals_region(checking->domain, fork->state, call, fork, clause->a, clause->high);
    Value size =
        expression_settled(fork->state, actuals_value(checking->domain, fork->state, call, fork, clause->c));
    *is_exact = !clause->c || (size.sym == SYM_CONSTANT && size.offset > 0);
    if (clause->c && *is_exact)
        region.size = (uint32_t)size.offset;
    if (region.at.sym >= SYM_FIRST)
        checkers_access(checking, fork->state, region.at, ACCESS_WRITE);
    return region;
}

bool postconditions_fill(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    Domain *domain = exec->domain;
    bool is_exact = false;
    Region region = sized_region(exec->checking, call, fork, clause, &is_exact);
    Range byte = clause->b
                     ? value_range(fork->state, actuals_value(domain, fork->state, call, fork, clause->b))
                     : range_of(0);
    if (is_exact && range_is(&byte, 0))
        heap_zero(domain, fork->state, region);
    else
        havoc_region(domain, fork->state, region, call_is_text(domain, call_argument(call, clause->a)));
    return true;
}

bool postconditions_copy(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    Domain *domain = exec->domain;
    State *state = fork->state;
    bool is_exact = false;
    Region to = sized_region(exec->checking, call, fork, clause, &is_exact);
    Region from = actuals_region(domain, state, call, fork, clause->b, 0);
    const Argument *source = call_argument(call, clause->b);
    if (call_is_text(domain, source) &&
        (from.at.offset || !cell_belongs(state, cell_seek(state, from.at.sym, 0, INT32_MIN), from.at.sym))) {
        havoc_region(domain, state, to, call_is_text(domain, call_argument(call, clause->a)));
    } else if (is_exact) {
        heap_copy(domain, state, to, from.at, source ? source->pointee : 0);
    } else {
        escape_contents(domain, state, from);
        havoc_region(domain, state, to, call_is_text(domain, call_argument(call, clause->a)));
    }
    return true;
}

bool postconditions_assign(Executor *exec, const Call *call, Fork *fork, const Clause *clause,
                           ClauseStore *store) {
    uint8_t kind = call_path(call, clause->a)->kind;
    if (kind != PATH_LOAD && (kind != PATH_RETURN || (call->flags & IR_AGGREGATE)))
        return true;
    if (!call->is_uncertain || kind != PATH_LOAD)
        return store(exec, call, fork, clause);
    bool goes_on = postconditions_store(exec->checking, call, fork, clause->a, VALUE_UNKNOWN);
    if (clause->kind == CLAUSE_SAME)
        escape_value(exec->domain, fork->state, call->paths[clause->b].before);
    return goes_on;
}

static void deliver(Domain *domain, const Call *call, State *state, Value result, States *out) {
    if (call->dst != IR_NO_REG)
        state->regs[call->dst] = result;
    else if (call->depth) // the function that made this call has the result
        escape_value(domain, state, sym_at(state, result.sym)->kind == KIND_FRESH ? result : VALUE_UNKNOWN);
    VEC_PUSH(*out, state);
}

// What comes out of a container is one of the things that went in.
static void deliver_members(Domain *domain, const Call *call, Fork *fork, const Clause *clause, States *out) {
    State *state = fork->state;
    SymId container = value_object(state, call->paths[clause->b].before);
    uint32_t picks = 0;
    Range allowed = value_range(state, fork->result);
    Value place = call_path(call, clause->a)->kind == PATH_LOAD
                      ? actuals_place(domain, state, call, fork, clause->a)
                      : VALUE_UNKNOWN;
    EACH_CELL(i, state, container) {
        Cell cell = state->cells.at[i];
        const Sym *member = sym_at(state, cell.value.sym);
        if ((cell.kind != CELL_HELD && cell.kind != CELL_OWNED) || picks == MAX_PICKS ||
            ((member->flags & SYM_PICKED) && sym_is_killed(member)))
            continue;
        State *picked = domain_clone(domain, state);
        if (!sym_is_killed(member))
            sym_at(picked, cell.value.sym)->flags |= SYM_PICKED;
        if (place.sym >= SYM_FIRST)
            heap_store(domain, picked, place, cell.value, call_path(call, clause->a)->is_pointer);
        if (!is_result(call, clause->a) || constraint_confine(domain, picked, cell.value, &allowed))
            deliver(domain, call, picked, is_result(call, clause->a) ? cell.value : fork->result, out);
        else
            state_drop(domain->pool, picked);
        picks++;
    }
}

// Whatever ran between the two returns may have changed the variables.
static void return_again(Domain *domain, const Call *call, Fork *fork, States *out) {
    State *again = domain_clone(domain, fork->state);
    for (uint32_t reg = 0; reg < domain->at.frame->task->function->variables; reg++)
        if (again->regs[reg].sym == SYM_CONSTANT)
            again->regs[reg] = VALUE_UNKNOWN;
    for (SymId id = again->syms.count; id-- > SYM_FIRST;)
        if (sym_at(again, id)->flags & SYM_POINTER)
            havoc_unrecorded(domain, again, (Region){value_of(id), 0}, sym_at(again, id)->kind != KIND_LOCAL);
    havoc_globals(domain, again, HAVOC_EXTERN | HAVOC_NUMBERS | HAVOC_STATIC);
    if (constraint_assume(domain, again, constraint_nonzero(fork->result)))
        deliver(domain, call, again, fork->result, out);
    else
        state_drop(domain->pool, again);
    fork->result = value_constant(0);
}

void postconditions_deliver(Domain *domain, const Call *call, Fork *fork, States *out) {
    if (call->contract->flags & CONTRACT_RETURNS_TWICE)
        return_again(domain, call, fork, out);
    EACH_CLAUSE(clause, call->contract)
        if (clause->kind == CLAUSE_SAME && call_fork_has(fork, clause) &&
            call_path(call, clause->b)->kind == PATH_DEEP && !(clause->flags & CLAUSE_MAYBE))
            deliver_members(domain, call, fork, clause, out);
    deliver(domain, call, fork->state, fork->result, out);
}
