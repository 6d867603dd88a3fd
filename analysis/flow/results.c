// What a call leaves behind: its result, what it stores, and the ties between values.
#include "analysis/flow/call.h"
#include "analysis/flow/effects.h"
#include "analysis/flow/policy.h"
#include "analysis/flow/resource.h"
#include "analysis/flow/stance.h"
#include "analysis/flow/story.h"

enum {
    MAX_PICKS = 8
};

Range results_range(const Clause *sets) {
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
        if (other != clause && other->a == clause->a && fork_has(fork, other) && clause_assigns(other) &&
            (!only_sets || other->kind == CLAUSE_SETS))
            return other;
    return NULL;
}

static bool assign(Solver *solver, const Call *call, Fork *fork, PathId path, Value value) {
    State *state = fork->state;
    if (is_result(call, path)) {
        Range known = value_range(state, fork->result);
        fork->result = value;
        return facts_confine(solver, state, value, &known);
    }
    Value at = call_place(solver, state, call, fork, path);
    const Sym *owner = sym_at(state, at.sym);
    if (at.sym >= SYM_FIRST
            ? sym_is_nothing(owner) || sym_is_killed(owner)
            : value_equal(call_value(solver, state, call, fork, call_path(call, path)->parent),
                          value_constant(0))) {
        // NULL has no members, and a dead object has been reported.
        Sym *sym = sym_at(state, value.sym);
        if (!sym->origin && value.sym != fork->result.sym &&
            (call->paths[path].is_late || (sym->born && sym->born->place.instr == solver->place.instr)))
            ownership_disown(&sym->ownership);
        return true;
    }
    const Cell *old = at.sym >= SYM_FIRST ? cell_find(state, at.sym, SLOT_DATA, at.offset) : NULL;
    if (old && sym_may_be_owned(sym_at(state, old->value.sym)) && old->value.sym != value.sym &&
        sym_is_weakly_owned(sym_at(state, value.sym))) {
        ownership_weaken(&sym_at(state, old->value.sym)->ownership);
        solver_release_site(solver, sym_at(state, old->value.sym)->born);
    }
    if (at.sym >= SYM_FIRST)
        effects_access(solver, state, at, ACCESS_STORE);
    heap_store(solver, state, at, value, call_path(call, path)->is_pointer);
    return true;
}

// The symbol that this call has put in the place so far, or else a new one.
static Value placed(Solver *solver, const Call *call, Fork *fork, const Clause *clause, bool *is_new) {
    State *state = fork->state;
    bool is_pointer = call_path(call, clause->a)->is_pointer;
    *is_new = false;
    if (is_result(call, clause->a))
        return fork->result;
    Value at = call_place(solver, state, call, fork, clause->a);
    const Cell *cell = at.sym >= SYM_FIRST ? cell_find(state, at.sym, SLOT_DATA, at.offset) : NULL;
    if (cell && cell->value.sym != SYM_UNKNOWN && other_on_place(call, fork, clause, clause, false))
        return cell->value;
    *is_new = true;
    return value_of(sym_new(state, KIND_VALUE, is_pointer ? SYM_POINTER : 0));
}

static bool apply_sets(Solver *solver, const Call *call, Fork *fork, const Clause *clause) {
    if ((clause->flags & CLAUSE_MAYBE) &&
        (is_result(call, clause->a) ? !policy_relies_on_result(solver, call->dst)
                                    : policy_doubts_status(solver)))
        return true;
    Range range = results_range(clause);
    bool is_new = false;
    Value value = placed(solver, call, fork, clause, &is_new);
    if (is_new && range.low == range.high)
        return assign(solver, call, fork, clause->a, value_constant(range.low));
    return facts_confine(solver, fork->state, value, &range) &&
           (!is_new || assign(solver, call, fork, clause->a, value));
}

// What a faulty call gives is no second mistake.
static bool is_excused(const Solver *solver, const Call *call, const Clause *fresh) {
    const Draft *last = solver->drafts.count ? &solver->drafts.at[solver->drafts.count - 1] : NULL;
    return (last && last->finding.place.instr == solver->place.instr &&
            last->finding.rule == RULE_DOUBLE_KILL) ||
           policy_replaces_standard(solver, call, fresh);
}

static bool apply_new(Solver *solver, const Call *call, Fork *fork, const Clause *clause) {
    State *state = fork->state;
    const Clause *end = call->contract->clauses + call->contract->clause_count;
    bool is_new = false;
    Value value = placed(solver, call, fork, clause, &is_new);
    Sym *sym = sym_at(state, value.sym);
    if (value.sym < SYM_FIRST || sym->kind != KIND_VALUE || sym->origin)
        return true;
    if (clause->kind == CLAUSE_FRESH) {
        if ((sym->flags & SYM_POINTER) && !other_on_place(call, fork, clause, end, true))
            range_limit(&sym->range, 0, INT32_MAX);
        Clause acquired = *clause;
        if (is_excused(solver, call, clause))
            acquired.flags |= CLAUSE_MAYBE;
        resource_acquire(solver, state, value.sym, &acquired);
        value.offset = clause->low;
    } else if (clause->kind == CLAUSE_DEAD) {
        Event *died = story_event(solver, state, EVENT_KILLED);
        died->name = clause->name;
        sym->died = died;
        ownership_kill(&sym->ownership);
        sym->flags |= call->is_uncertain ? SYM_QUIET : 0;
    } else {
        sym->kind = clause->kind == CLAUSE_STACK ? KIND_STACK : KIND_STATIC;
        sym->born = clause->kind == CLAUSE_STACK ? story_event(solver, state, EVENT_ACQUIRED) : NULL;
        if (!range_limit(&sym->range, 3, INT32_MAX))
            return false;
    }
    if (is_result(call, clause->a))
        fork->result = value;
    return is_result(call, clause->a) || assign(solver, call, fork, clause->a, value);
}

static Value member_of(Solver *solver, const Call *call, Fork *fork, const Clause *clause, SymId box) {
    State *state = fork->state;
    Value member = heap_member(solver, state, box, call_path(call, clause->a)->is_pointer);
    if (!(clause->flags & CLAUSE_MAYBE))
        heap_tie(solver, state, member.sym, SLOT_NEEDS, value_of(resource_rest(solver, state, box)));
    return member;
}

static bool apply_same(Solver *solver, const Call *call, Fork *fork, const Clause *clause) {
    State *state = fork->state;
    Value value = call_value(solver, state, call, fork, clause->b);
    if (call_path(call, clause->b)->kind == PATH_DEEP && value.sym >= SYM_FIRST) {
        value = member_of(solver, call, fork, clause, value_object(state, value));
    } else if (call_path(call, clause->b)->kind == PATH_DEEP) {
        value = VALUE_UNKNOWN;
    } else if (clause->flags & CLAUSE_INSIDE) {
        value = facts_somewhere_in(state, value);
        if (value.sym >= SYM_FIRST && (clause->flags & CLAUSE_MAYBE))
            sym_at(state, value.sym)->range = range_any();
        if (value.sym >= SYM_FIRST && (clause->flags & (CLAUSE_DECLARED | CLAUSE_MAYBE)) == CLAUSE_DECLARED)
            sym_at(state, value.sym)->number = 1; // found by a search, so hardly the block's start
    } else {
        value = value_plus(value, clause->low);
    }
    return (value.sym == SYM_UNKNOWN && is_result(call, clause->a)) ||
           assign(solver, call, fork, clause->a, value);
}

static Region sized_region(Solver *solver, const Call *call, Fork *fork, const Clause *clause,
                           bool *is_exact) {
    Region region = call_region(solver, fork->state, call, fork, clause->a, clause->high);
    Value size = facts_settled(fork->state, call_value(solver, fork->state, call, fork, clause->c));
    *is_exact = !clause->c || (size.sym == SYM_CONSTANT && size.offset > 0);
    if (clause->c && *is_exact)
        region.size = (uint32_t)size.offset;
    if (region.at.sym >= SYM_FIRST)
        effects_access(solver, fork->state, region.at, ACCESS_WRITE);
    return region;
}

static void apply_fill(Solver *solver, const Call *call, Fork *fork, const Clause *clause) {
    bool is_exact = false;
    Region region = sized_region(solver, call, fork, clause, &is_exact);
    Range byte = clause->b ? value_range(fork->state, call_value(solver, fork->state, call, fork, clause->b))
                           : range_of(0);
    if (is_exact && range_is(&byte, 0))
        heap_zero(solver, fork->state, region);
    else
        heap_blur(solver, fork->state, region, call_is_text(solver, call_argument(call, clause->a)));
}

static void apply_copy(Solver *solver, const Call *call, Fork *fork, const Clause *clause) {
    State *state = fork->state;
    bool is_exact = false;
    Region to = sized_region(solver, call, fork, clause, &is_exact);
    Region from = call_region(solver, state, call, fork, clause->b, 0);
    const Argument *source = call_argument(call, clause->b);
    if (call_is_text(solver, source) &&
        (from.at.offset || !cell_belongs(state, cell_seek(state, from.at.sym, 0, INT32_MIN), from.at.sym))) {
        heap_blur(solver, state, to, call_is_text(solver, call_argument(call, clause->a)));
    } else if (is_exact) {
        heap_copy(solver, state, to, from.at, source ? source->pointee : 0);
    } else {
        heap_hand_on_contents(solver, state, from);
        heap_blur(solver, state, to, call_is_text(solver, call_argument(call, clause->a)));
    }
}

bool results_assign(Solver *solver, const Call *call, Fork *fork) {
    if (call->flags & IR_AGGREGATE)
        heap_blur(solver, fork->state, (Region){call->object, 0}, false);
    EACH_CLAUSE(clause, call->contract) {
        if (clause->kind < CLAUSE_COPIES || clause->kind > CLAUSE_DEAD || !fork_has(fork, clause) ||
            (clause->flags & CLAUSE_IN_PLACE))
            continue;
        call_focus(solver, call, clause, clause->a);
        uint8_t kind = call_path(call, clause->a)->kind;
        bool goes_on = true;
        if (clause->kind == CLAUSE_COPIES)
            apply_copy(solver, call, fork, clause);
        else if (clause->kind == CLAUSE_FILLS)
            apply_fill(solver, call, fork, clause);
        else if (kind != PATH_LOAD && (kind != PATH_RETURN || (call->flags & IR_AGGREGATE)))
            continue;
        else if (call->is_uncertain && kind == PATH_LOAD)
            goes_on = assign(solver, call, fork, clause->a, VALUE_UNKNOWN);
        else if (clause->kind == CLAUSE_SETS)
            goes_on = apply_sets(solver, call, fork, clause);
        else
            goes_on = (clause->kind == CLAUSE_SAME ? apply_same : apply_new)(solver, call, fork, clause);
        if (call->is_uncertain && clause->kind == CLAUSE_SAME && kind == PATH_LOAD)
            heap_hand_on(solver, fork->state, call->paths[clause->b].before);
        if (!goes_on)
            return false;
    }
    return true;
}

static void start_life(Solver *solver, State *state, Value at, const Clause *clause) {
    SymId old = resource_life(solver, state, at, clause->dimension, false);
    const Sym *before = sym_at(state, old);
    bool replaces = old && (before->kind == KIND_VALUE ? sym_is_killed(before) : before->flags & SYM_CHANGED);
    SymId life = sym_new(state, KIND_VALUE, replaces ? SYM_CHANGED : 0);
    range_limit(&sym_at(state, life)->range, 3, INT32_MAX);
    resource_acquire(solver, state, life, clause);
    cell_put(state, at.sym, solver_slot(solver, clause->dimension, true), at.offset, value_of(life));
    const Sym *owner = sym_at(state, at.sym);
    if (owner->op == OP_INSIDE || !(sym_is_private(owner) || solver_is_input(solver, owner)))
        heap_hand_on(solver, state, value_of(life));
}

// A box whose contents were killed is in use again.
static void refill(const Solver *solver, State *state, SymId box) {
    const Cell *cell = cell_find(state, box, SLOT_REST, 0);
    SymId rest = cell ? cell->value.sym : 0;
    for (SymId id = SYM_FIRST; sym_at(state, box)->origin && id < state->syms.count; id++) {
        const Origin *origin = solver_origin(solver, sym_at(state, id)->origin);
        rest = origin->kind == PATH_DEEP && origin->parent == sym_at(state, box)->origin ? id : rest;
    }
    if (!sym_is_killed(sym_at(state, rest)))
        return;
    sym_at(state, rest)->flags |= SYM_QUIET;
    for (uint32_t i = cell_seek(state, box, SLOT_HELD, INT32_MIN);
         cell_belongs(state, i, box) && slot_is_content(state->cells.at[i].slot);)
        if (sym_is_killed(sym_at(state, state->cells.at[i].value.sym)))
            cell_remove(state, i);
        else
            i++;
}

static void put_in_box(Solver *solver, State *state, SymId box, Value item, bool owns) {
    SymId object = value_object(state, item);
    Sym *sym = sym_at(state, object);
    if (object < SYM_FIRST || sym_is_nothing(sym))
        return;
    refill(solver, state, box);
    if (owns && !resource_check_releasable(solver, state, item))
        return;
    if (owns && sym->ownership.references) {
        ownership_give_reference(&sym->ownership);
        return;
    }
    if (owns && sym_is_releasable(sym)) {
        solver_release_site(solver, sym->born);
        ownership_contain(&sym->ownership);
        heap_hand_on_contents(solver, state, (Region){value_of(object), 0});
        if (!sym_at(state, object)->origin && sym_at(state, object)->roots)
            heap_hand_on(solver, state, item);
    }
    heap_tie(solver, state, box, owns ? SLOT_OWNED : SLOT_HELD, item);
}

static void apply_tie(Solver *solver, const Call *call, Fork *fork, const Clause *clause) {
    State *state = fork->state;
    Value a = call_value(solver, state, call, fork, clause->a);
    Value b = call_value(solver, state, call, fork, clause->b);
    SymId owner = value_object(state, a);
    // An array that is not followed keeps what a helper puts into it.
    if (clause->kind == CLAUSE_HOLDS && !(clause->flags & CLAUSE_DECLARED) &&
        !sym_is_private(sym_at(state, owner)) &&
        (!solver_is_input(solver, sym_at(state, owner)) || sym_may_be_owned(sym_at(state, b.sym))))
        heap_hand_on(solver, state, b);
    if (owner < SYM_FIRST || sym_is_nothing(sym_at(state, owner)))
        return;
    if (clause->kind == CLAUSE_CAP) {
        SymId id = clause->to ? stance_of(solver, state, a, clause) : 0;
        if (id)
            stance_change(solver, state, id, call_term(solver, state, call, clause->to), &fork->unifier);
    } else if (clause->kind == CLAUSE_RETAIN) {
        resource_retain(solver, state, a);
    } else if (clause->kind == CLAUSE_KEEPS) {
        heap_hand_on(solver, state, a);
    } else if (clause->kind == CLAUSE_CHANGES && (clause->flags & CLAUSE_WHOLE)) {
        heap_mark_blurred(state, (Region){a, (uint32_t)clause->high}, clause->flags & CLAUSE_NUMBERS);
    } else if (clause->kind == CLAUSE_FRESH) {
        start_life(solver, state, a, clause);
    } else if (clause->kind == CLAUSE_REACHES) {
        bool is_deep = call_path(call, clause->b)->kind == PATH_DEEP && b.sym >= SYM_FIRST;
        heap_tie(solver, state, owner, SLOT_NEEDS,
                 is_deep ? value_of(resource_rest(solver, state, value_object(state, b))) : b);
    } else if (clause->kind == CLAUSE_HOLDS || clause->kind == CLAUSE_OWNS) {
        if (call_path(call, clause->b)->kind == PATH_DEEP && b.sym >= SYM_FIRST &&
            value_object(state, b) == owner) {
            heap_tie(solver, state, owner, SLOT_OWNED, value_of(resource_rest(solver, state, owner)));
            return;
        }
        call_focus(solver, call, clause, clause->b);
        put_in_box(solver, state, owner, b, clause->kind == CLAUSE_OWNS);
    }
}

void results_tie(Solver *solver, const Call *call, Fork *fork) {
    EACH_CLAUSE(clause, call->contract) {
        bool is_late = call->paths[clause->a].is_late &&
                       (clause->kind == CLAUSE_CAP || clause->kind == CLAUSE_RETAIN ||
                        clause->kind == CLAUSE_KEEPS || clause->kind == CLAUSE_CHANGES);
        bool is_life = clause->kind == CLAUSE_FRESH && (clause->flags & CLAUSE_IN_PLACE);
        if (!fork_has(fork, clause) || !(is_late || is_life || clause->kind >= CLAUSE_REACHES))
            continue;
        call_focus(solver, call, clause, clause->a);
        if (clause->kind == CLAUSE_CHANGES && !(clause->flags & CLAUSE_WHOLE))
            assign(solver, call, fork, clause->a, VALUE_UNKNOWN);
        else
            apply_tie(solver, call, fork, clause);
    }
}

static void deliver(Solver *solver, const Call *call, State *state, Value result, States *out) {
    if (call->dst != IR_NO_REG)
        state->regs[call->dst] = result;
    else if (call->depth) // the function that made this call has the result
        heap_hand_on(solver, state, sym_at(state, result.sym)->kind == KIND_FRESH ? result : VALUE_UNKNOWN);
    VEC_PUSH(*out, state);
}

// What comes out of a box is one of the things that went in.
static void deliver_members(Solver *solver, const Call *call, Fork *fork, const Clause *clause, States *out) {
    State *state = fork->state;
    SymId box = value_object(state, call->paths[clause->b].before);
    uint32_t picks = 0;
    Range allowed = value_range(state, fork->result);
    Value place = call_path(call, clause->a)->kind == PATH_LOAD
                      ? call_place(solver, state, call, fork, clause->a)
                      : VALUE_UNKNOWN;
    EACH_CELL(i, state, box) {
        Cell cell = state->cells.at[i];
        const Sym *member = sym_at(state, cell.value.sym);
        if ((cell.slot != SLOT_HELD && cell.slot != SLOT_OWNED) || picks == MAX_PICKS ||
            ((member->flags & SYM_PICKED) && sym_is_killed(member)))
            continue;
        State *picked = solver_clone(solver, state);
        if (!sym_is_killed(member))
            sym_at(picked, cell.value.sym)->flags |= SYM_PICKED;
        if (place.sym >= SYM_FIRST)
            heap_store(solver, picked, place, cell.value, call_path(call, clause->a)->is_pointer);
        if (!is_result(call, clause->a) || facts_confine(solver, picked, cell.value, &allowed))
            deliver(solver, call, picked, is_result(call, clause->a) ? cell.value : fork->result, out);
        else
            state_drop(solver->pool, picked);
        picks++;
    }
}

// Whatever ran between the two returns may have changed the variables.
static void return_again(Solver *solver, const Call *call, Fork *fork, States *out) {
    State *again = solver_clone(solver, fork->state);
    for (uint32_t reg = 0; reg < solver->frame->task->function->variables; reg++)
        if (again->regs[reg].sym == SYM_CONSTANT)
            again->regs[reg] = VALUE_UNKNOWN;
    for (SymId id = again->syms.count; id-- > SYM_FIRST;)
        if (sym_at(again, id)->flags & SYM_POINTER)
            heap_blur_unseen(solver, again, (Region){value_of(id), 0}, sym_at(again, id)->kind != KIND_LOCAL);
    heap_blur_globals(solver, again, BLURRED_EXTERN | BLURRED_NUMBERS | BLURRED_STATIC);
    if (facts_assume(solver, again, test_nonzero(fork->result)))
        deliver(solver, call, again, fork->result, out);
    else
        state_drop(solver->pool, again);
    fork->result = value_constant(0);
}

void results_deliver(Solver *solver, const Call *call, Fork *fork, States *out) {
    if (call->contract->flags & CONTRACT_RETURNS_TWICE)
        return_again(solver, call, fork, out);
    EACH_CLAUSE(clause, call->contract)
        if (clause->kind == CLAUSE_SAME && fork_has(fork, clause) &&
            call_path(call, clause->b)->kind == PATH_DEEP && !(clause->flags & CLAUSE_MAYBE))
            deliver_members(solver, call, fork, clause, out);
    deliver(solver, call, fork->state, fork->result, out);
}
