// Runs the clauses that apply to one fork of a call.
//
// In order: the calls that it makes, its effects on the objects that exist, its stores and result, and what
// it attaches to those. A call that it makes may fork the state, and each fork goes on from the next clause,
// so the recursion ends.
#include "analysis/exec/transfer.h"

#include <stdlib.h>

#include "analysis/checkers/checkers.h"
#include "analysis/domain/memory/actuals.h"
#include "analysis/domain/memory/havoc.h"
#include "analysis/domain/memory/typestate.h"
#include "analysis/exec/invoke.h"
#include "analysis/exec/postconditions.h"
#include "analysis/exec/preconditions.h"

static bool names_a_member(const Call *call, const Argument *arg) {
    const Contract *contract = call->contract;
    for (PathId id = 1; id < contract->path_count; id++)
        if (contract->paths[id].kind == PATH_LOAD &&
            call_argument(call, contract_path_root(contract, id)) == arg)
            return true;
    return false;
}

// A contract with neither EFFECTS nor a body behind it leaves most things open.
static void apply_what_is_unsaid(Checking *checking, const Call *call, State *state) {
    Domain *domain = checking->domain;
    const Contract *contract = call->contract;
    bool is_declared = false;
    EACH_CLAUSE(clause, contract)
        is_declared |= clause->flags & CLAUSE_DECLARED;
    cursor_focus(domain, call, NULL, 0);
    domain->at.witness.callee = 0;
    bool calls_back = false;
    for (uint32_t i = 0; i < call->count; i++) {
        const Argument *arg = &call->args[i];
        bool is_named =
            (contract->named >> (i < call->fixed && i < CONTRACT_VARARGS_BIT ? i : CONTRACT_VARARGS_BIT)) & 1;
        calls_back |= !is_named && sym_at(state, arg->value.sym)->kind == KIND_FUNCTION;
        domain->at.subject = arg->text;
        if (!is_named)
            invoke_pass_to_unknown(checking, state, arg);
        else if ((arg->flags & (IR_POINTER | IR_TO_CONST)) == IR_POINTER &&
                 sym_at(state, arg->value.sym)->kind != KIND_FUNCTION &&
                 !preconditions_only_forwards(call, arg))
            havoc_region(domain, state, (Region){arg->value, arg->extent},
                         names_a_member(call, arg) || call_is_text(domain, arg));
    }
    domain->at.place.argument = 0;
    if (!is_declared || calls_back) {
        invoke_unknown_code(checking, state, calls_back);
        return;
    }
    havoc_globals(domain, state, 0);
    checkers_access(checking, state, VALUE_UNKNOWN, ACCESS_UNKNOWN);
}

static void apply_flags(Checking *checking, const Call *call, State *state) {
    uint32_t flags = call->contract->flags;
    uint8_t havocked =
        flags & (CONTRACT_OPAQUE | CONTRACT_CHANGES_GLOBALS) ? HAVOC_EXTERN | HAVOC_NUMBERS : 0;
    if (!(flags & (CONTRACT_EFFECTS | CONTRACT_INFERRED)) && !call->is_guard)
        apply_what_is_unsaid(checking, call, state);
    if (flags & CONTRACT_WAITS)
        havoc_shared(checking->domain, state);
    if (havocked)
        havoc_globals(checking->domain, state,
                      havocked | (flags & CONTRACT_CHANGES_GLOBALS ? HAVOC_STATIC : 0));
    checking->domain->modref.flags |= flags & (CONTRACT_IO | CONTRACT_OPAQUE | CONTRACT_CHANGES_GLOBALS |
                                               CONTRACT_READS_GLOBALS | CONTRACT_WAITS);
}

static Phase phase_of(const Call *call, const Clause *clause) {
    Phase phase = call->paths[clause->a].is_late ? PHASE_NONE : clauses_semantics(clause->kind).phase;
    return phase == PHASE_CHANGES && call_path(call, clause->a)->kind == PATH_DEEP ? PHASE_DEEP_CHANGES
                                                                                   : phase;
}

static void apply_clause(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    cursor_focus(exec->domain, call, clause, clause->a);
    clauses_semantics(clause->kind).affect(exec, call, fork, clause);
}

// A transition to a state that is known outlasts the forgetting that went before it in the callee.
static void restore_states(Domain *domain, const Call *call, Fork *fork) {
    EACH_CLAUSE(clause, call->contract) {
        if (clause->kind != CLAUSE_CAP || !call_fork_has(fork, clause) || call->paths[clause->a].is_late ||
            call->is_uncertain || clause->to == term_any())
            continue;
        cursor_focus(domain, call, clause, clause->a);
        SymId id = typestate_of(domain, fork->state, call->paths[clause->a].before, clause);
        if (id && sym_at(fork->state, id)->typestate->current == term_any() && clause->to)
            typestate_change(domain, fork->state, id, actuals_term(domain, fork->state, call, clause->to),
                             &fork->unifier);
    }
}

static void apply_phases(Executor *exec, const Call *call, Fork *fork) {
    const Contract *contract = call->contract;
    uint32_t present = 0;
    bool forgets = false;
    EACH_CLAUSE(clause, contract) {
        present |= call_fork_has(fork, clause) ? 1U << phase_of(call, clause) : 0;
        forgets |= clause->kind == CLAUSE_FORGETS;
    }
    for (Phase phase = PHASE_STATES; phase < PHASE_COUNT; phase++) {
        if (phase == PHASE_DEEP_CHANGES && !call->only_kills)
            apply_flags(exec->checking, call, fork->state);
        if (!((present >> phase) & 1) || (call->only_kills && phase != PHASE_KILLS))
            continue;
        EACH_CLAUSE(clause, contract)
            if (call_fork_has(fork, clause) && phase_of(call, clause) == phase)
                apply_clause(exec, call, fork, clause);
    }
    if (forgets && ((present >> PHASE_STATES) & 1) && !call->only_kills)
        restore_states(exec->domain, call, fork);
}

// Returns false if the path cannot be taken.
static bool assign_places(Executor *exec, const Call *call, Fork *fork) {
    if (call->flags & IR_AGGREGATE)
        havoc_region(exec->domain, fork->state, (Region){call->object, 0}, false);
    EACH_CLAUSE(clause, call->contract) {
        ClauseStore *store = clauses_semantics(clause->kind).store;
        if (!store || !call_fork_has(fork, clause) || (clause->flags & CLAUSE_IN_PLACE))
            continue;
        cursor_focus(exec->domain, call, clause, clause->a);
        if (!(clause_assigns(clause) ? postconditions_assign(exec, call, fork, clause, store)
                                     : store(exec, call, fork, clause)))
            return false;
    }
    return true;
}

static void attach_to_results(Executor *exec, const Call *call, Fork *fork) {
    EACH_CLAUSE(clause, call->contract) {
        ClauseSemantics semantics = clauses_semantics(clause->kind);
        if (!semantics.attach || !call_fork_has(fork, clause) || clause_assigns(clause) ||
            (semantics.affect && !call->paths[clause->a].is_late))
            continue;
        cursor_focus(exec->domain, call, clause, clause->a);
        semantics.attach(exec, call, fork, clause);
    }
}

static void finish(Executor *exec, const Call *call, Fork *fork, States *out) {
    apply_phases(exec, call, fork);
    if (call->only_kills) {
        VEC_PUSH(*out, fork->state);
        return;
    }
    bool stops = (call->contract->flags & CONTRACT_NORETURN) && !call->is_uncertain;
    exec->domain->modref.stops |= stops;
    if (stops || !assign_places(exec, call, fork)) {
        state_drop(exec->domain->pool, fork->state);
        return;
    }
    attach_to_results(exec, call, fork);
    postconditions_deliver(exec->domain, call, fork, out);
}

static bool is_decided_by_caller(const Call *call, const Clause *clause) {
    const Group *group = &call->contract->groups[clause->group];
    if (!clause->group || !group->condition_count || (call->flags & IR_DISCARDED))
        return !clause->group;
    uint8_t tested = call_path(call, call->contract->conditions[group->first_condition].left)->kind;
    return tested == PATH_PARAMETER || tested == PATH_VARARGS || tested == PATH_RETURN;
}

static void share_with_thread(Domain *domain, State *state, const Argument *args, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        const Sym *sym = sym_at(state, value_object(state, args[i].value));
        if (sym->kind != KIND_LOCAL || !sym->born || !sym->access_path)
            continue;
        ThreadArgument thread_argument = {
            sym->access_path, {domain->at.place.instr, args[i].place}, sym->born->subject};
        state->thread_argument = arena_copy(domain->arena, &thread_argument, sizeof thread_argument);
    }
}

static void make_call(Executor *exec, const Call *call, const Clause *clause, State *state, States *out) {
    Domain *domain = exec->domain;
    Value function = call->paths[clause->a].before;
    Range range = value_range(state, function);
    if (range_is(&range, 0)) {
        VEC_PUSH(*out, state);
        return;
    }
    Argument *args = call_inner_arguments(domain, call, clause);
    const char *name = call_path_text(domain, call, clause->a);
    Call inner = {.name = name,
                  .target = "",
                  .self_text = name,
                  .args = args,
                  .count = clause->argument_count,
                  .fixed = clause->argument_count,
                  .dst = IR_NO_REG,
                  .flags = clause->flags & CLAUSE_PARALLEL ? CALL_PARALLEL : 0,
                  .depth = call->depth + 1,
                  .is_uncertain = call->is_uncertain ||
                                  (call->has_alternatives && !is_decided_by_caller(call, clause)) ||
                                  (clause->flags & CLAUSE_MAYBE),
                  .only_kills = call->only_kills || (clause->flags & CLAUSE_SPAWNED)};
    domain->has_spawned |= inner.only_kills;
    uint32_t count = out->count;
    State *unchanged = inner.is_uncertain || inner.only_kills ? domain_clone(domain, state) : NULL;
    invoke_value(exec, state, &inner, function, out);
    if (unchanged && out->count == count)
        VEC_PUSH(*out, unchanged);
    else if (unchanged)
        state_drop(domain->pool, unchanged);
    for (uint32_t i = count; (clause->flags & CLAUSE_SPAWNED) && !call->depth && i < out->count; i++)
        share_with_thread(domain, out->at[i], args, clause->argument_count);
}

static void apply_from(Executor *exec, const Call *call, Fork *fork, const Clause *clause, States *out) {
    const Clause *end = call->contract->clauses + call->contract->clause_count;
    while (clause != end && (clause->kind != CLAUSE_CALLS || !call_fork_has(fork, clause)))
        clause++;
    if (clause == end) {
        finish(exec, call, fork, out);
        return;
    }
    States after = {0};
    make_call(exec, call, clause, fork->state, &after);
    Value result = fork->result;
    for (uint32_t i = 0; i < after.count; i++) {
        fork->state = after.at[i];
        fork->result = result;
        apply_from(exec, call, fork, clause + 1, out);
    }
    free(after.at);
}

void transfer_apply(Executor *exec, const Call *call, Fork *fork, States *out) {
    apply_from(exec, call, fork, call->contract->clauses, out);
}
