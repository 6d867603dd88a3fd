// The part of the rule leak that is about locks and references that the caller can reach.
//
// One that is held at every exit is the function's effect. Held at some exits only, it is a leak, unless the
// caller can tell which exit was taken. The exits are compared pair by pair once the pass is over.
#include "analysis/checkers/held.h"

#include <string.h>

#include "analysis/checkers/leak_log.h"
#include "analysis/domain/context/policy.h"
#include "analysis/domain/memory/typestate.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/value.h"
#include "analysis/ir/layout.h"

// A typestate of an input, or with 'kind' 0 the references to it.
typedef struct Hold {
    AccessPathId access_path;
    uint32_t kind; // of the cell
    int32_t offset;
} Hold;

static Sym *holder(const State *state, Hold hold) {
    SymId id = sym_find(state, hold.access_path);
    const Cell *cell = id && hold.kind ? cell_find(state, id, hold.kind, hold.offset) : NULL;
    if (hold.kind)
        return cell && sym_at(state, cell->value.sym)->typestate ? sym_at(state, cell->value.sym) : NULL;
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
    if (!sym || !hold.kind)
        return sym && sym->ownership.references && sym->born && !is_stored(state, sym);
    return typestate_is_held(sym) &&
           !(sym->typestate->initial && unify_same(sym->typestate->initial, sym->typestate->current));
}

static bool is_free(const State *state, Hold hold) {
    const Sym *sym = holder(state, hold);
    SymId owner = sym_find(state, hold.access_path);
    if (owner && (sym_is_nothing(sym_at(state, owner)) || sym_is_killed(sym_at(state, owner)) ||
                  sym_at(state, owner)->ownership.is_shared))
        return false;
    if (!sym || !hold.kind)
        return !sym || !sym->ownership.references;
    return !typestate_is_held(sym) && sym->typestate->current != term_any() && !(sym->flags & SYM_SUPPRESSED);
}

static bool inputs_distinguish(const Domain *domain, const Exit *held, const Exit *free, Hold hold) {
    const Sym *untaken = holder(free->state, hold);
    bool is_untouched = (!untaken && (hold.kind || held->instr == free->instr)) ||
                        (hold.kind && untaken && !(untaken->flags & SYM_CHANGED));
    bool is_same_exit = held->instr == free->instr;
    bool is_wrapper = is_untouched && (is_same_exit || held->state->last_work ==
                                                           holder(held->state, hold)->born->place.instr);
    Range result = value_range(held->state, held->state->regs[0]);
    if (!is_untouched &&
        (policy_has_failed(held->state) || (domain->returns_pointer && range_is(&result, 0))) &&
        !is_same_exit)
        return false;
    EACH_SYM(id, held->state) {
        const Sym *own = sym_at(held->state, id);
        SymId twin = domain_is_input(domain, own) ? sym_find(free->state, own->access_path) : 0;
        if (!twin || range_overlap(&own->range, &sym_at(free->state, twin)->range))
            continue;
        bool is_argument = domain_path_of(domain, own)->kind == PATH_PARAMETER;
        if (is_wrapper ||
            (is_argument && (is_untouched || is_same_exit ||
                             (hold.kind && policy_is_flag_test(own, sym_at(free->state, twin))))))
            return true;
    }
    return is_wrapper && is_same_exit &&
           held->state->last_work == holder(held->state, hold)->born->place.instr;
}

static bool returns(const State *state, Hold hold) {
    return sym_at(state, value_object(state, state->regs[0]))->access_path == hold.access_path;
}

static bool is_leaked(const Checking *checking, const Exit *held, Hold hold) {
    const LeakLog *log = leak_log_of(checking);
    const Sym *sym = holder(held->state, hold);
    if ((sym->inexact & INEXACT_STATE) && !bit_test(checking->domain->released, sym->born->place.instr))
        return false;
    for (uint32_t i = 0; i < log->lock_exits.count; i++) {
        const Exit *other = &log->lock_exits.at[i];
        bool hands_it_out =
            returns(held->state, hold) &&
            !(returns(other->state, hold) && held->state->regs[0].offset == other->state->regs[0].offset &&
              sym_at(other->state, other->state->regs[0].sym)->op != OP_INSIDE);
        if (!hands_it_out && is_free(other->state, hold) &&
            !policy_result_distinguishes(checking->domain, held->state, other->state) &&
            !inputs_distinguish(checking->domain, held, other, hold))
            return true;
    }
    return false;
}

static uint8_t signs_of_result(const State *exit) {
    Range result = value_range(exit, exit->regs[0]);
    return (uint8_t)((result.low < 0) | range_meets(&result, 0, 0) << 1 | (result.high > 0) << 2);
}

static void record_held(Checking *checking, const State *exit, uint32_t instr, Lost lost) {
    checking->domain->at.place = (FlowPlace){instr, 0};
    Leak *leak = leak_log_add(checking, exit, &lost, false);
    leak->held_exits |= (uint64_t)1 << (instr % 64);
    leak->held_signs |= signs_of_result(exit);
}

static void record_hold(Checking *checking, const State *exit, uint32_t instr, Hold hold) {
    const Sym *sym = holder(exit, hold);
    record_held(checking, exit, instr,
                (Lost){.born = sym->born, .typestate = hold.kind ? sym->typestate : NULL});
}

// The callers are not told of what has been reported.
static void suppress(States *outcomes, Hold hold) {
    for (uint32_t i = 0; i < outcomes->count; i++) {
        Sym *sym = holder(outcomes->at[i], hold);
        if (sym && hold.kind)
            sym->flags |= SYM_SUPPRESSED;
        else if (sym)
            ownership_set_references(&sym->ownership, 0);
    }
}

// Returns whether it is leaked.
static bool check_hold(Checking *checking, const Exit *exit, Hold hold) {
    Atom dimension = hold.kind ? domain_cell_kind_name(checking->domain, hold.kind) : NULL;
    bool is_declared = hold.kind
                           ? typestate_is_declared(checking->domain, hold.access_path, hold.offset, dimension)
                           : domain_path(checking->domain, hold.access_path)->flags & INPUT_NAMED;
    if (is_declared || !is_held(exit->state, hold) || !is_leaked(checking, exit, hold))
        return false;
    record_hold(checking, exit->state, exit->instr, hold);
    return true;
}

// The cell of a count of references that has gone up since the function began.
static const Cell *raised_count(const Domain *domain, const State *state, AccessPathId count) {
    const AccessPath *access_path = domain_path(domain, count);
    SymId owner = access_path->parent ? sym_find(state, access_path->parent) : 0;
    const Cell *cell = owner ? cell_find(state, owner, CELL_DATA, access_path->offset) : NULL;
    return cell && sym_at(state, cell->value.sym)->access_path == count && cell->value.offset > 0 ? cell
                                                                                                  : NULL;
}

static bool flag_distinguishes(const Domain *domain, const State *held, const State *free) {
    EACH_SYM(id, held) {
        const Sym *own = sym_at(held, id);
        SymId twin =
            domain_path_of(domain, own)->kind == PATH_PARAMETER ? sym_find(free, own->access_path) : 0;
        if (twin && !range_overlap(&own->range, &sym_at(free, twin)->range) &&
            policy_is_flag_test(own, sym_at(free, twin)))
            return true;
    }
    return false;
}

static const char *counted_name(Domain *domain, AccessPathId id) {
    const AccessPath *access_path = domain_path(domain, id);
    if (access_path->kind == PATH_PARAMETER || access_path->kind == PATH_GLOBAL)
        return access_path->name
                   ? arena_string(domain->arena, access_path->name, strcspn(access_path->name, "@"))
                   : "";
    const AccessPath *owner = domain_path(domain, access_path->parent);
    Buffer member = {0};
    layout_scalar_at(owner->home->unit, owner->type, access_path->offset, &member);
    const char *joint = owner->kind == PATH_GLOBAL || owner->kind == PATH_ELEMENT ? "." : "->";
    const char *name = counted_name(domain, access_path->parent);
    if (access_path->kind == PATH_ELEMENT)
        name = arena_format(domain->arena, "%s[...]", name);
    else if (member.size)
        name = arena_format(domain->arena, "%s%s%s", name, *buffer_text(&member) == '[' ? "" : joint,
                            buffer_text(&member));
    buffer_free(&member);
    return name;
}

static void record_count(Checking *checking, const State *exit, uint32_t instr, const Cell *count) {
    Event taken = {.subject = counted_name(checking->domain, sym_at(exit, count->owner)->access_path),
                   .place = {count->instr, 0},
                   .frame = checking->domain->at.frame,
                   .instr = count->instr,
                   .kind = EVENT_RETAINED};
    record_held(checking, exit, instr,
                (Lost){.born = arena_copy(checking->domain->arena, &taken, sizeof taken)});
}

static void check_count(Checking *checking, const Exit *exit, AccessPathId count) {
    Domain *domain = checking->domain;
    const LeakLog *log = leak_log_of(checking);
    const State *state = exit->state;
    const Cell *cell = raised_count(domain, state, count);
    const Sym *owner = cell ? sym_at(state, cell->owner) : NULL;
    if (!cell || owner->ownership.is_kept || owner->ownership.is_havocked || owner->ownership.is_exposed ||
        is_stored(state, owner))
        return;
    for (uint32_t i = 0; i < log->lock_exits.count; i++) {
        const Exit *other = &log->lock_exits.at[i];
        if (!policy_takes_and_drops(domain, other->state, count) ||
            policy_result_distinguishes(domain, state, other->state) ||
            (!policy_has_failed(state) && flag_distinguishes(domain, state, other->state)))
            continue;
        record_count(checking, state, exit->instr, cell);
        return;
    }
}

void held_check(Checking *checking, States *outcomes) {
    const LeakLog *log = leak_log_of(checking);
    for (uint32_t i = 0; i < log->lock_exits.count; i++) {
        const Exit *exit = &log->lock_exits.at[i];
        const State *state = exit->state;
        EACH_SYM(id, state) {
            const Sym *sym = sym_at(state, id);
            if (!domain_is_input(checking->domain, sym) || sym_is_killed(sym) || sym_is_nothing(sym))
                continue;
            if (domain_path_of(checking->domain, sym)->counts_references)
                check_count(checking, exit, sym->access_path);
            Hold references = {sym->access_path, 0, 0};
            if (sym->ownership.references && check_hold(checking, exit, references))
                suppress(outcomes, references);
            EACH_CELL(k, state, id) {
                Hold lock = {sym->access_path, state->cells.at[k].kind, state->cells.at[k].offset};
                if (cell_kind_is_typestate(lock.kind) && check_hold(checking, exit, lock))
                    suppress(outcomes, lock);
            }
        }
    }
}

static void check_hold_again(Checking *checking, const State *exit, Hold hold, uint32_t site) {
    if (is_held(exit, hold) && holder(exit, hold)->born->place.instr == site)
        record_hold(checking, exit, checking->domain->at.instr, hold);
}

void held_check_sought(Checking *checking, const State *exit) {
    Domain *domain = checking->domain;
    if (!((checking->sought->held_exits >> (domain->at.instr % 64)) & 1) ||
        !(checking->sought->held_signs & signs_of_result(exit)))
        return;
    EACH_SYM(id, exit) {
        const Sym *sym = sym_at(exit, id);
        if (!domain_is_input(domain, sym) || sym_is_killed(sym) || sym_is_nothing(sym))
            continue;
        const Cell *count = raised_count(domain, exit, sym->access_path);
        if (count && count->instr == checking->sought_instr)
            record_count(checking, exit, domain->at.instr, count);
        check_hold_again(checking, exit, (Hold){sym->access_path, 0, 0}, checking->sought_instr);
        EACH_CELL(k, exit, id)
            if (cell_kind_is_typestate(exit->cells.at[k].kind))
                check_hold_again(checking, exit,
                                 (Hold){sym->access_path, exit->cells.at[k].kind, exit->cells.at[k].offset},
                                 checking->sought_instr);
    }
}
