// A return from the function that is checked: drops its locals, and shows the checkers the state before and
// after.
//
// A returned comparison is split into true and false. That recurses once, since the result is then a
// constant.
#include "analysis/exec/returns.h"

#include "analysis/checkers/checkers.h"
#include "analysis/domain/join/collect.h"
#include "analysis/domain/memory/constraint.h"
#include "analysis/domain/memory/expression.h"
#include "analysis/domain/state/cell.h"
#include "analysis/exec/lifetime.h"

// What a parameter's own copy holds ends with the function.
static void drop_parameter_copies(Domain *domain, State *state) {
    for (uint32_t i = state->cells.count; i-- > 0;)
        if (domain_path_of(domain, sym_at(state, state->cells.at[i].owner))->flags & INPUT_BY_VALUE &&
            (state->cells.at[i].kind == CELL_DATA || cell_kind_is_range(state->cells.at[i].kind)))
            cell_remove(state, i);
}

// A comparison that is returned becomes two outcomes, so that the caller learns from the result.
static State *split_comparison(Domain *domain, State *state, Value *result) {
    const Sym *sym = sym_at(state, result->sym);
    if (!ir_is_comparison(sym->op) || result->offset || sym->range.low == sym->range.high || domain->is_main)
        return NULL;
    State *other = domain_clone(domain, state);
    if (constraint_assume(domain, other, constraint_negated(constraint_nonzero(*result))) &&
        constraint_assume(domain, state, constraint_nonzero(*result))) {
        *result = value_constant(1);
        return other;
    }
    state_drop(domain->pool, other);
    return NULL;
}

// As in 'return !p || p->is_closed', whose paths meet before the return.
static bool is_joined_predicate(const Domain *domain, const State *state, Value result) {
    const Sym *sym = sym_at(state, result.sym);
    sym = ir_is_comparison(sym->op) ? sym_at(state, sym->a.sym) : sym;
    return sym->op == OP_NONE && !sym->access_path && sym->range.low == 0 && sym->range.high == 1 &&
           domain_is_tiny(domain) && !domain->cfg->has_loops;
}

static void collect_at_exit(Domain *domain, Return *exit) {
    State *state = exit->state;
    uint64_t *live = arena_alloc(domain->arena, domain->cfg->words * sizeof *live);
    Value result = expression_named(state, exit->result);
    if (domain->is_main) {
        collect_state(domain, state, live, COLLECT_INSIDE);
        exit->lost_earlier = state->lost;
        result = VALUE_UNKNOWN;
    }
    state->regs[0] = result;
    bit_set(live, 0);
    drop_parameter_copies(domain, state);
    collect_state(domain, state, live, COLLECT_AT_EXIT);
    EACH_SYM(id, state)
        if (sym_may_be_owned(sym_at(state, id)))
            domain_mark_released(domain, sym_at(state, id)->born);
}

void returns_check(Checking *checking, State *state, Value result, bool is_aggregate) {
    Return exit = {.state = state, .result = result, .is_aggregate = is_aggregate};
    checkers_take_losses(checking);
    checkers_before_return(checking, &exit);
    const Sym *sym = sym_at(state, result.sym);
    if ((sym->flags & SYM_POINTER) && !is_aggregate && !domain_checks_effects(checking->domain))
        lifetime_use(checking, state, result);
    else if (!result.offset || (sym->flags & SYM_POINTER))
        checkers_use(checking, state, value_object(state, result));
    collect_at_exit(checking->domain, &exit);
    checkers_after_return(checking, &exit);
    state->lost = NULL;
}

void returns_run(Checking *checking, State *state, Value result, bool is_aggregate, ReturnSink *sink,
                 void *context) {
    checking->domain->precision.wants_detail |= is_joined_predicate(checking->domain, state, result);
    State *other = split_comparison(checking->domain, state, &result);
    if (other)
        returns_run(checking, other, value_constant(0), false, sink, context);
    returns_check(checking, state, result, is_aggregate);
    sink(context, state);
}
