// A lock or a reference that the caller can reach may be held at every exit: that is the function's effect.
// Held at some exits only, it is a leak, unless the caller can tell which exit was taken.
#include <string.h>

#include "analysis/flow/exits.h"
#include "analysis/flow/layout.h"
#include "analysis/flow/policy.h"
#include "analysis/flow/stance.h"

// A stance of an input, or with 'slot' 0 the references to it.
typedef struct Hold {
    OriginId origin;
    uint32_t slot;
    int32_t offset;
} Hold;

static Sym *holder(const State *state, Hold hold) {
    SymId id = sym_find(state, hold.origin);
    const Cell *cell = id && hold.slot ? cell_find(state, id, hold.slot, hold.offset) : NULL;
    if (hold.slot)
        return cell && sym_at(state, cell->value.sym)->stance ? sym_at(state, cell->value.sym) : NULL;
    return id ? sym_at(state, id) : NULL;
}

static bool is_stored(const State *state, const Sym *sym) {
    for (uint32_t i = 0; i < state->cells.count; i++)
        if (sym_at(state, state->cells.at[i].value.sym) == sym)
            return true;
    return sym_at(state, state->regs[0].sym) == sym;
}

static bool is_held(const State *state, Hold hold) {
    const Sym *sym = holder(state, hold);
    if (!sym || !hold.slot)
        return sym && sym->ownership.references && sym->born && !is_stored(state, sym);
    return stance_is_held(sym) &&
           !(sym->stance->initial && unify_same(sym->stance->initial, sym->stance->current));
}

static bool is_free(const State *state, Hold hold) {
    const Sym *sym = holder(state, hold);
    SymId owner = sym_find(state, hold.origin);
    if (owner && (sym_is_nothing(sym_at(state, owner)) || sym_is_killed(sym_at(state, owner)) ||
                  sym_at(state, owner)->ownership.is_shared))
        return false;
    if (!sym || !hold.slot)
        return !sym || !sym->ownership.references;
    return !stance_is_held(sym) && sym->stance->current != term_any() && !(sym->flags & SYM_QUIET);
}

static bool inputs_tell(const Solver *solver, const Exit *held, const Exit *free, Hold hold) {
    const Sym *untaken = holder(free->state, hold);
    bool is_untouched = (!untaken && (hold.slot || held->instr == free->instr)) ||
                        (hold.slot && untaken && !(untaken->flags & SYM_CHANGED));
    bool is_same_exit = held->instr == free->instr;
    bool is_wrapper = is_untouched && (is_same_exit || held->state->last_work ==
                                                           holder(held->state, hold)->born->place.instr);
    Range result = value_range(held->state, held->state->regs[0]);
    if (!is_untouched &&
        (policy_has_failed(held->state) || (solver->returns_pointer && range_is(&result, 0))) &&
        !is_same_exit)
        return false;
    EACH_SYM(id, held->state) {
        const Sym *own = sym_at(held->state, id);
        SymId twin = solver_is_input(solver, own) ? sym_find(free->state, own->origin) : 0;
        if (!twin || range_overlap(&own->range, &sym_at(free->state, twin)->range))
            continue;
        bool is_argument = solver_origin(solver, own->origin)->kind == PATH_PARAMETER;
        if (is_wrapper ||
            (is_argument && (is_untouched || is_same_exit ||
                             (hold.slot && policy_is_flag_test(own, sym_at(free->state, twin))))))
            return true;
    }
    return is_wrapper && is_same_exit &&
           held->state->last_work == holder(held->state, hold)->born->place.instr;
}

static bool returns(const State *state, Hold hold) {
    return sym_at(state, value_object(state, state->regs[0]))->origin == hold.origin;
}

static bool is_leaked(const Solver *solver, const Exit *held, Hold hold) {
    const Sym *sym = holder(held->state, hold);
    if ((sym->inexact & INEXACT_STATE) && !bit_test(solver->released, sym->born->place.instr))
        return false;
    for (uint32_t i = 0; i < solver->lock_exits.count; i++) {
        const Exit *other = &solver->lock_exits.at[i];
        bool hands_it_out =
            returns(held->state, hold) &&
            !(returns(other->state, hold) && held->state->regs[0].offset == other->state->regs[0].offset &&
              sym_at(other->state, other->state->regs[0].sym)->op != OP_INSIDE);
        if (!hands_it_out && is_free(other->state, hold) &&
            !policy_result_tells(solver, held->state, other->state) &&
            !inputs_tell(solver, held, other, hold))
            return true;
    }
    return false;
}

static uint8_t signs_of_result(const State *exit) {
    Range result = value_range(exit, exit->regs[0]);
    return (uint8_t)((result.low < 0) | range_meets(&result, 0, 0) << 1 | (result.high > 0) << 2);
}

static void record_held(Solver *solver, const State *exit, uint32_t instr, Lost lost) {
    solver->place = (FlowPlace){instr, 0};
    Leak *leak = leaks_record(solver, exit, &lost, false);
    leak->held_exits |= (uint64_t)1 << (instr % 64);
    leak->held_signs |= signs_of_result(exit);
}

static void record_hold(Solver *solver, const State *exit, uint32_t instr, Hold hold) {
    const Sym *sym = holder(exit, hold);
    record_held(solver, exit, instr, (Lost){.born = sym->born, .stance = hold.slot ? sym->stance : NULL});
}

// The callers are not told of what has been reported.
static void silence(Solver *solver, Hold hold) {
    for (uint32_t i = 0; i < solver->outcomes.count; i++) {
        Sym *sym = holder(solver->outcomes.at[i], hold);
        if (sym && hold.slot)
            sym->flags |= SYM_QUIET;
        else if (sym)
            ownership_set_references(&sym->ownership, 0);
    }
}

static void check_hold(Solver *solver, const Exit *exit, Hold hold) {
    Atom dimension = hold.slot ? solver_slot_name(solver, hold.slot) : NULL;
    bool is_declared = hold.slot ? conform_declares_state(solver, hold.origin, hold.offset, dimension)
                                 : solver_origin(solver, hold.origin)->flags & ORIGIN_NAMED;
    if (is_declared || !is_held(exit->state, hold) || !is_leaked(solver, exit, hold))
        return;
    record_hold(solver, exit->state, exit->instr, hold);
    silence(solver, hold);
}

// The cell of a count of references that has gone up since the function began.
static const Cell *raised_count(const Solver *solver, const State *state, OriginId count) {
    const Origin *origin = solver_origin(solver, count);
    SymId owner = origin->parent ? sym_find(state, origin->parent) : 0;
    const Cell *cell = owner ? cell_find(state, owner, SLOT_DATA, origin->offset) : NULL;
    return cell && sym_at(state, cell->value.sym)->origin == count && cell->value.offset > 0 ? cell : NULL;
}

static bool a_flag_tells(const Solver *solver, const State *held, const State *free) {
    EACH_SYM(id, held) {
        const Sym *own = sym_at(held, id);
        SymId twin =
            solver_origin(solver, own->origin)->kind == PATH_PARAMETER ? sym_find(free, own->origin) : 0;
        if (twin && !range_overlap(&own->range, &sym_at(free, twin)->range) &&
            policy_is_flag_test(own, sym_at(free, twin)))
            return true;
    }
    return false;
}

static const char *counted_name(Solver *solver, OriginId id) {
    const Origin *origin = solver_origin(solver, id);
    if (origin->kind == PATH_PARAMETER || origin->kind == PATH_GLOBAL)
        return origin->name ? arena_string(solver->arena, origin->name, strcspn(origin->name, "@")) : "";
    const Origin *owner = solver_origin(solver, origin->parent);
    Buffer member = {0};
    layout_scalar_at(owner->home->unit, owner->type, origin->offset, &member);
    const char *joint = owner->kind == PATH_GLOBAL || owner->kind == PATH_ELEMENT ? "." : "->";
    const char *name = counted_name(solver, origin->parent);
    if (origin->kind == PATH_ELEMENT)
        name = arena_format(solver->arena, "%s[...]", name);
    else if (member.size)
        name = arena_format(solver->arena, "%s%s%s", name, *buffer_text(&member) == '[' ? "" : joint,
                            buffer_text(&member));
    buffer_free(&member);
    return name;
}

static void record_count(Solver *solver, const State *exit, uint32_t instr, const Cell *count) {
    Event taken = {.subject = counted_name(solver, sym_at(exit, count->owner)->origin),
                   .place = {count->instr, 0},
                   .frame = solver->frame,
                   .instr = count->instr,
                   .kind = EVENT_RETAINED};
    record_held(solver, exit, instr, (Lost){.born = arena_copy(solver->arena, &taken, sizeof taken)});
}

static void check_count(Solver *solver, const Exit *exit, OriginId count) {
    const State *state = exit->state;
    const Cell *cell = raised_count(solver, state, count);
    const Sym *owner = cell ? sym_at(state, cell->owner) : NULL;
    if (!cell || owner->ownership.is_kept || owner->ownership.is_havocked || owner->ownership.is_exposed ||
        is_stored(state, owner))
        return;
    for (uint32_t i = 0; i < solver->lock_exits.count; i++) {
        const Exit *other = &solver->lock_exits.at[i];
        if (!policy_takes_and_drops(solver, other->state, count) ||
            policy_result_tells(solver, state, other->state) ||
            (!policy_has_failed(state) && a_flag_tells(solver, state, other->state)))
            continue;
        record_count(solver, state, exit->instr, cell);
        return;
    }
}

void locks_check(Solver *solver) {
    for (uint32_t i = 0; i < solver->lock_exits.count; i++) {
        const Exit *exit = &solver->lock_exits.at[i];
        const State *state = exit->state;
        EACH_SYM(id, state) {
            const Sym *sym = sym_at(state, id);
            if (!solver_is_input(solver, sym) || sym_is_killed(sym) || sym_is_nothing(sym))
                continue;
            if (solver_origin(solver, sym->origin)->counts_references)
                check_count(solver, exit, sym->origin);
            if (sym->ownership.references)
                check_hold(solver, exit, (Hold){sym->origin, 0, 0});
            EACH_CELL(k, state, id)
                if (slot_is_stance(state->cells.at[k].slot))
                    check_hold(solver, exit,
                               (Hold){sym->origin, state->cells.at[k].slot, state->cells.at[k].offset});
        }
    }
}

static void check_hold_again(Solver *solver, const State *exit, Hold hold, uint32_t site) {
    if (is_held(exit, hold) && holder(exit, hold)->born->place.instr == site)
        record_hold(solver, exit, solver->instr, hold);
}

void locks_check_again(Solver *solver, const State *exit, const FlowFinding *leak) {
    if (!((leak->clues.held_exits >> (solver->instr % 64)) & 1) ||
        !(leak->clues.held_signs & signs_of_result(exit)))
        return;
    EACH_SYM(id, exit) {
        const Sym *sym = sym_at(exit, id);
        if (!solver_is_input(solver, sym) || sym_is_killed(sym) || sym_is_nothing(sym))
            continue;
        const Cell *count = raised_count(solver, exit, sym->origin);
        if (count && count->instr == leak->place.instr)
            record_count(solver, exit, solver->instr, count);
        check_hold_again(solver, exit, (Hold){sym->origin, 0, 0}, leak->place.instr);
        EACH_CELL(k, exit, id)
            if (slot_is_stance(exit->cells.at[k].slot))
                check_hold_again(solver, exit,
                                 (Hold){sym->origin, exit->cells.at[k].slot, exit->cells.at[k].offset},
                                 leak->place.instr);
    }
}
