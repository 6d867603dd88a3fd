// What a call does to the objects that exist before it.
#include <stdlib.h>
#include <string.h>

#include "analysis/flow/call.h"
#include "analysis/flow/effects.h"
#include "analysis/flow/loan.h"
#include "analysis/flow/policy.h"
#include "analysis/flow/resource.h"
#include "analysis/flow/stance.h"
#include "analysis/flow/story.h"

static bool was_changed_as_another(const Call *call, const Fork *fork, const Clause *clause) {
    for (const Clause *earlier = call->contract->clauses; earlier < clause; earlier++)
        if (earlier->kind == CLAUSE_CAP && earlier->to && fork_has(fork, earlier) &&
            earlier->a != clause->a && earlier->dimension == clause->dimension &&
            (clause->to || !(clause->flags & CLAUSE_DECLARED)) &&
            value_equal(call->paths[earlier->a].before, call->paths[clause->a].before))
            return true;
    return false;
}

static void change_state(Solver *solver, const Call *call, Fork *fork, const Clause *clause) {
    State *state = fork->state;
    Value value = call_value(solver, state, call, fork, clause->a);
    SymId id = stance_of(solver, state, value, clause);
    const Term *from = call_term(solver, state, call, clause->from);
    const Term *to = call_term(solver, state, call, clause->to);
    if (was_changed_as_another(call, fork, clause))
        stance_need(solver, state, id, from, to, &fork->unifier);
    if (!id || !to)
        return;
    if (call->is_uncertain)
        stance_forget(solver, state, id, false);
    else
        stance_change(solver, state, id, to, &fork->unifier);
    effects_access(solver, state, value, ACCESS_CLAUSE);
}

static bool is_in_place(const State *state, const Call *call, const Clause *clause, Value value) {
    const Argument *arg = call_argument(call, clause->a);
    const Sym *object = sym_at(state, value_object(state, value));
    return (clause->flags & CLAUSE_IN_PLACE) ||
           ((clause->flags & CLAUSE_EMBEDDABLE) &&
            (value.offset || !sym_is_releasable(object) || (arg && arg->extent) ||
             sym_at(state, value.sym)->op == OP_INSIDE));
}

static void maybe_kill_deep(Solver *solver, State *state, Region region) {
    heap_reach(solver, state, region);
    for (uint32_t i = 0; i < solver->found.count; i++)
        if (sym_may_be_owned(sym_at(state, solver->found.at[i])))
            story_doubt(solver, "whether what is in '%s' is released here is not known",
                        story_subject(solver));
    heap_hand_on_contents(solver, state, region);
}

// A MAYBE that was inferred stands for paths of which some do kill, and a replay can tell them apart.
static bool is_suspicious(const Clause *kill) {
    return (kill->flags & (CLAUSE_MAYBE | CLAUSE_DECLARED | CLAUSE_COUNTED)) == CLAUSE_MAYBE;
}

static void kill_in_place(Solver *solver, State *state, Value value, const Clause *clause, Kill kill) {
    SymId life = resource_life(solver, state, value, clause->dimension, true);
    if (!life)
        return;
    if (clause->flags & CLAUSE_MAYBE)
        resource_maybe_kill(solver, state, value_of(life), is_suspicious(clause));
    else
        resource_kill(solver, state, value_of(life), kill);
    for (uint32_t i = cell_seek(state, value.sym, SLOT_NAMED, INT32_MIN); cell_belongs(state, i, value.sym);
         i++)
        if (state->cells.at[i].offset == value.offset && slot_is_stance(state->cells.at[i].slot))
            stance_forget(solver, state, state->cells.at[i].value.sym, false);
}

static bool keeps_contents(const Call *call, const Clause *kill) {
    EACH_CLAUSE(clause, call->contract)
        if ((clause->kind == CLAUSE_COPIES && clause->b == kill->a) ||
            (clause->kind == CLAUSE_KEEPS && call_path(call, clause->a)->kind == PATH_DEEP &&
             contract_path_root(call->contract, clause->a) == contract_path_root(call->contract, kill->a)))
            return true;
    return false;
}

static void mark_count(Solver *solver, const State *state, const Call *call, const Clause *kill) {
    const Contract *contract = call->contract;
    const Group *own = &contract->groups[kill->group];
    solver_root(solver, sym_at(state, value_object(state, call->paths[kill->a].before)))->is_counted = true;
    for (uint32_t i = 0; i < own->condition_count; i++) {
        const Condition *condition = &contract->conditions[own->first_condition + i];
        const Path *path = call_path(call, condition->left);
        if (policy_tests_last_reference(condition) && path->kind == PATH_LOAD && path->parent == kill->a)
            solver_origin(solver, sym_at(state, call->paths[condition->left].before.sym)->origin)
                ->counts_references = true;
    }
}

static void apply_kill(Solver *solver, const Call *call, Fork *fork, const Clause *clause) {
    State *state = fork->state;
    uint8_t kind = call_path(call, clause->a)->kind;
    Value value = call_value(solver, state, call, fork, clause->a);
    Kill kill = {.releaser = call->callee && call->callee->is_releaser && kind == PATH_PARAMETER
                                 ? call->callee->name
                                 : NULL,
                 .inner_releaser = clause->name,
                 .is_quiet = call_hides_kill(call, clause),
                 .embeddable = clause->flags & CLAUSE_EMBEDDABLE ? clause->dimension : NULL};
    EACH_CLAUSE(other, call->contract)
        kill.is_move |= other->kind == CLAUSE_FRESH && other->group == clause->group && other->name &&
                        other->name == clause->name && keeps_contents(call, clause) &&
                        (other->a == clause->a || call_path(call, other->a)->kind == PATH_RETURN);
    bool is_maybe = (clause->flags & CLAUSE_MAYBE) || call->is_uncertain;
    effects_access(solver, state, value, ACCESS_CLAUSE);
    for (uint32_t i = call->fixed; kind == PATH_VARARGS && i < call->count; i++) {
        if (is_maybe)
            resource_maybe_kill(solver, state, call->args[i].value, false);
        else
            resource_kill(solver, state, call->args[i].value, kill);
    }
    solver->closes_standard |=
        value.sym == SYM_CONSTANT && value.offset >= 0 && !call_path(call, clause->a)->is_pointer;
    if (value.sym < SYM_FIRST)
        return;
    if (clause->flags & CLAUSE_COUNTED)
        mark_count(solver, state, call, clause);
    if (kind == PATH_DEEP && is_maybe)
        maybe_kill_deep(solver, state, call_region(solver, state, call, fork, clause->a, 0));
    else if (kind == PATH_DEEP)
        resource_kill_deep(solver, state, value, kill);
    else if (is_in_place(state, call, clause, value))
        kill_in_place(solver, state, value, clause, kill);
    else if (is_maybe)
        resource_maybe_kill(solver, state, value, is_suspicious(clause));
    else
        resource_kill(solver, state, value, kill);
}

static void use_after_kill(Solver *solver, const Call *call, const Fork *fork, const Clause *clause) {
    State *state = fork->state;
    SymId used = value_object(state, call->paths[clause->a].before);
    if (used >= SYM_FIRST && used == value_object(state, call->paths[clause->b].before))
        resource_check_alive(solver, state, used);
    else if (!sym_is_killed(sym_at(state, used)))
        resource_use(solver, state, call->paths[clause->a].before);
}

static void change_place(Solver *solver, State *state, Value at, bool is_pointer) {
    if (at.sym < SYM_FIRST || sym_is_nothing(sym_at(state, at.sym)))
        return;
    const Cell *old = cell_find(state, at.sym, SLOT_DATA, at.offset);
    if (old && (old->flags & CELL_WRITTEN))
        heap_hand_on(solver, state, old->value);
    effects_access(solver, state, at, ACCESS_STORE);
    heap_store(solver, state, at, VALUE_UNKNOWN, is_pointer);
}

static void apply_change(Solver *solver, const Call *call, Fork *fork, const Clause *clause) {
    State *state = fork->state;
    const Path *path = call_path(call, clause->a);
    bool is_scalar = path->kind == PATH_LOAD && !path->is_pointer && (clause->flags & CLAUSE_DECLARED);
    if (!(clause->flags & CLAUSE_WHOLE) || is_scalar) {
        change_place(solver, state, call_place(solver, state, call, fork, clause->a), path->is_pointer);
        return;
    }
    for (uint32_t i = call->fixed; path->kind == PATH_VARARGS && i < call->count; i++) {
        if (!(call->args[i].flags & IR_POINTER))
            continue;
        effects_access(solver, state, call->args[i].value, ACCESS_WRITE);
        heap_blur(solver, state, (Region){call->args[i].value, call->args[i].extent},
                  call_is_text(solver, &call->args[i]));
    }
    Region region = call_region(solver, state, call, fork, clause->a, clause->high);
    bool only_numbers =
        (clause->flags & CLAUSE_NUMBERS) || call_is_text(solver, call_argument(call, clause->a));
    if (region.at.sym < SYM_FIRST || sym_is_killed(sym_at(state, region.at.sym)))
        return;
    effects_access(solver, state, region.at, path->kind == PATH_DEEP ? ACCESS_WRITE_DEEP : ACCESS_WRITE);
    if (path->kind == PATH_DEEP)
        heap_blur_deep(solver, state, region, clause->flags & CLAUSE_NUMBERS);
    else
        heap_blur(solver, state, region, only_numbers);
}

static void apply_handing_on(Solver *solver, const Call *call, Fork *fork, const Clause *clause) {
    State *state = fork->state;
    uint8_t kind = call_path(call, clause->a)->kind;
    bool keeps = clause->kind == CLAUSE_KEEPS;
    if (call_path(call, contract_path_root(call->contract, clause->a))->kind == PATH_VARARGS) {
        for (uint32_t i = call->fixed; i < call->count; i++)
            if (keeps && kind == PATH_VARARGS)
                heap_hand_on(solver, state, call->args[i].value);
            else if (kind == PATH_VARARGS)
                call_pass_to_unknown(solver, state, &call->args[i]);
        return;
    }
    Region region = call_region(solver, state, call, fork, clause->a, clause->high);
    const Argument *arg = call_argument(call, clause->a);
    if (region.at.sym < SYM_FIRST)
        return;
    // The number of a closed descriptor can be given to another file.
    if (keeps && (clause->flags & CLAUSE_MAYBE)) {
        sym_at(state, region.at.sym)->flags |= sym_is_killed(sym_at(state, region.at.sym)) ? SYM_QUIET : 0;
        return;
    }
    // What a model says is given away stays so through a wrapper's const parameter.
    if (!keeps && kind != PATH_DEEP && (clause->flags & CLAUSE_DECLARED) &&
        !sym_is_private(sym_at(state, region.at.sym)))
        heap_hand_on(solver, state, region.at);
    if (!keeps && arg && (arg->flags & IR_TO_CONST))
        heap_doubt_if_tracked(solver, state, value_object(state, region.at));
    if (kind == PATH_DEEP ||
        (!keeps && arg && (arg->flags & IR_TO_CONST) && !(clause->flags & CLAUSE_DECLARED)))
        (keeps ? heap_hand_on_contents : heap_forget_contents)(solver, state, region);
    else if (keeps)
        heap_hand_on(solver, state, region.at);
    else
        heap_forget(solver, state, region, arg ? arg->pointee : 0);
}

static bool names_a_member(const Call *call, const Argument *arg) {
    const Contract *contract = call->contract;
    for (PathId id = 1; id < contract->path_count; id++)
        if (contract->paths[id].kind == PATH_LOAD &&
            call_argument(call, contract_path_root(contract, id)) == arg)
            return true;
    return false;
}

// A contract with neither EFFECTS nor a body behind it leaves most things open.
static void apply_what_is_unsaid(Solver *solver, const Call *call, State *state) {
    const Contract *contract = call->contract;
    bool is_declared = false;
    EACH_CLAUSE(clause, contract)
        is_declared |= clause->flags & CLAUSE_DECLARED;
    call_focus(solver, call, NULL, 0);
    solver->witness.callee = 0;
    bool calls_back = false;
    for (uint32_t i = 0; i < call->count; i++) {
        const Argument *arg = &call->args[i];
        bool is_named =
            (contract->named >> (i < call->fixed && i < CONTRACT_VARARGS_BIT ? i : CONTRACT_VARARGS_BIT)) & 1;
        calls_back |= !is_named && sym_at(state, arg->value.sym)->kind == KIND_FUNCTION;
        solver->subject = arg->text;
        if (!is_named)
            call_pass_to_unknown(solver, state, arg);
        else if ((arg->flags & (IR_POINTER | IR_TO_CONST)) == IR_POINTER &&
                 sym_at(state, arg->value.sym)->kind != KIND_FUNCTION && !needs_only_forwards(call, arg))
            heap_blur(solver, state, (Region){arg->value, arg->extent},
                      names_a_member(call, arg) || call_is_text(solver, arg));
    }
    solver->place.argument = 0;
    if (!is_declared || calls_back) {
        call_unknown_code(solver, state, calls_back);
        return;
    }
    heap_blur_globals(solver, state, 0);
    effects_unknown(solver);
}

static void apply_flags(Solver *solver, const Call *call, State *state) {
    uint32_t flags = call->contract->flags;
    uint8_t blurred =
        flags & (CONTRACT_OPAQUE | CONTRACT_CHANGES_GLOBALS) ? BLURRED_EXTERN | BLURRED_NUMBERS : 0;
    if (!(flags & (CONTRACT_EFFECTS | CONTRACT_INFERRED)) && !call->is_guard)
        apply_what_is_unsaid(solver, call, state);
    if (flags & CONTRACT_WAITS)
        heap_blur_awaited(solver, state);
    if (blurred)
        heap_blur_globals(solver, state, blurred | (flags & CONTRACT_CHANGES_GLOBALS ? BLURRED_STATIC : 0));
    solver->flags |= flags & (CONTRACT_IO | CONTRACT_OPAQUE | CONTRACT_CHANGES_GLOBALS |
                              CONTRACT_READS_GLOBALS | CONTRACT_WAITS);
}

typedef enum Phase {
    PHASE_STATES,
    PHASE_KILLS,
    PHASE_AFTER_KILLS,
    PHASE_DEEP_CHANGES,
    PHASE_CHANGES,
    PHASE_NONE,
} Phase;

static Phase phase_of(const Call *call, const Clause *clause) {
    if (call->paths[clause->a].is_late && clause->kind != CLAUSE_CHANGES)
        return PHASE_NONE;
    switch (clause->kind) {
    case CLAUSE_CAP:
    case CLAUSE_RETAIN:
        return PHASE_STATES;
    case CLAUSE_KILL:
        return PHASE_KILLS;
    case CLAUSE_USES_AFTER:
    case CLAUSE_KEEPS:
    case CLAUSE_FORGETS:
        return PHASE_AFTER_KILLS;
    case CLAUSE_CHANGES:
        if (call->paths[clause->a].is_late)
            return PHASE_NONE;
        return call_path(call, clause->a)->kind == PATH_DEEP ? PHASE_DEEP_CHANGES : PHASE_CHANGES;
    default:
        return PHASE_NONE;
    }
}

static void apply_clause(Solver *solver, const Call *call, Fork *fork, const Clause *clause) {
    call_focus(solver, call, clause, clause->a);
    if (clause->kind == CLAUSE_CAP)
        change_state(solver, call, fork, clause);
    else if (clause->kind == CLAUSE_RETAIN)
        resource_retain(solver, fork->state, call->paths[clause->a].before);
    else if (clause->kind == CLAUSE_KILL)
        apply_kill(solver, call, fork, clause);
    else if (clause->kind == CLAUSE_USES_AFTER)
        use_after_kill(solver, call, fork, clause);
    else if (clause->kind == CLAUSE_CHANGES)
        apply_change(solver, call, fork, clause);
    else
        apply_handing_on(solver, call, fork, clause);
}

// A transition to a state that is known outlasts the forgetting that went before it in the callee.
static void restore_states(Solver *solver, const Call *call, Fork *fork) {
    EACH_CLAUSE(clause, call->contract) {
        if (clause->kind != CLAUSE_CAP || !fork_has(fork, clause) || call->paths[clause->a].is_late ||
            call->is_uncertain || clause->to == term_any())
            continue;
        call_focus(solver, call, clause, clause->a);
        SymId id = stance_of(solver, fork->state, call->paths[clause->a].before, clause);
        if (id && sym_at(fork->state, id)->stance->current == term_any() && clause->to)
            stance_change(solver, fork->state, id, call_term(solver, fork->state, call, clause->to),
                          &fork->unifier);
    }
}

static void apply_phases(Solver *solver, const Call *call, Fork *fork) {
    const Contract *contract = call->contract;
    uint32_t present = 0;
    bool forgets = false;
    EACH_CLAUSE(clause, contract) {
        present |= fork_has(fork, clause) ? 1U << phase_of(call, clause) : 0;
        forgets |= clause->kind == CLAUSE_FORGETS;
    }
    for (Phase phase = 0; phase < PHASE_NONE; phase++) {
        if (phase == PHASE_DEEP_CHANGES && !call->only_kills)
            apply_flags(solver, call, fork->state);
        if (!((present >> phase) & 1) || (call->only_kills && phase != PHASE_KILLS))
            continue;
        EACH_CLAUSE(clause, contract)
            if (fork_has(fork, clause) && phase_of(call, clause) == phase)
                apply_clause(solver, call, fork, clause);
    }
    if (forgets && (present & 1) && !call->only_kills)
        restore_states(solver, call, fork);
}

static void finish(Solver *solver, const Call *call, Fork *fork, States *out) {
    apply_phases(solver, call, fork);
    if (call->only_kills) {
        VEC_PUSH(*out, fork->state);
        return;
    }
    bool stops = (call->contract->flags & CONTRACT_NORETURN) && !call->is_uncertain;
    solver->stops |= stops;
    if (stops || !results_assign(solver, call, fork)) {
        state_drop(solver->pool, fork->state);
        return;
    }
    results_tie(solver, call, fork);
    results_deliver(solver, call, fork, out);
}

static bool is_told_by_result(const Call *call, const Clause *clause) {
    const Group *group = &call->contract->groups[clause->group];
    return !clause->group ||
           (group->condition_count && !(call->flags & IR_DISCARDED) &&
            call_path(call, call->contract->conditions[group->first_condition].left)->kind <= PATH_RETURN);
}

static void make_call(Solver *solver, const Call *call, const Clause *clause, State *state, States *out) {
    Value function = call->paths[clause->a].before;
    Range range = value_range(state, function);
    if (range_is(&range, 0)) {
        VEC_PUSH(*out, state);
        return;
    }
    Argument *args = call_inner_arguments(solver, call, clause);
    const char *name = call_path_text(solver, call, clause->a);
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
                                  (call->has_alternatives && !is_told_by_result(call, clause)) ||
                                  (clause->flags & CLAUSE_MAYBE),
                  .only_kills = call->only_kills || (clause->flags & CLAUSE_SPAWNED)};
    solver->has_spawned |= inner.only_kills;
    uint32_t count = out->count;
    State *unchanged = inner.is_uncertain || inner.only_kills ? solver_clone(solver, state) : NULL;
    call_function(solver, state, &inner, function, out);
    if (unchanged && out->count == count)
        VEC_PUSH(*out, unchanged);
    else if (unchanged)
        state_drop(solver->pool, unchanged);
    for (uint32_t i = count; (clause->flags & CLAUSE_SPAWNED) && !call->depth && i < out->count; i++)
        loan_start(solver, out->at[i], args, clause->argument_count);
}

static void apply_from(Solver *solver, const Call *call, Fork *fork, const Clause *clause, States *out) {
    const Clause *end = call->contract->clauses + call->contract->clause_count;
    while (clause != end && (clause->kind != CLAUSE_CALLS || !fork_has(fork, clause)))
        clause++;
    if (clause == end) {
        finish(solver, call, fork, out);
        return;
    }
    States after = {0};
    make_call(solver, call, clause, fork->state, &after);
    Value result = fork->result;
    for (uint32_t i = 0; i < after.count; i++) {
        fork->state = after.at[i];
        fork->result = result;
        apply_from(solver, call, fork, clause + 1, out);
    }
    free(after.at);
}

void transfer_apply(Solver *solver, const Call *call, Fork *fork, States *out) {
    apply_from(solver, call, fork, call->contract->clauses, out);
}
