// Removes the dead symbols of a state, and notes the resources that are lost with them.
//
// Mark and sweep, from the live registers and from the inputs of which something is known. Each symbol is
// marked once, and the loops that then spread SYM_CARRIES and SYM_NEAR_LOCALS end because they only set
// flags. Invariant: an owned symbol is never dropped in silence. It goes on the state's list of what is lost,
// and becomes a leak if the path goes on to a return.
#include "analysis/domain/join/collect.h"

#include "analysis/domain/join/abstraction.h"
#include "analysis/domain/memory/havoc.h"
#include "analysis/domain/memory/typestate.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/invariant.h"
#include "analysis/domain/state/value.h"

enum {
    MARK_REACHED = 1,
    MARK_OPERAND = 2, // of an expression about which something is known
    MARK_OWNS_CELLS = 4,
};

typedef struct Collector {
    Domain *domain;
    State *state;
    uint32_t *marks;
    uint32_t done; // how many of domain->found have had their cells followed
} Collector;

static bool says_nothing(const Collector *collector, SymId id) {
    const Sym *sym = sym_at(collector->state, id);
    bool has_range = sym->kind == KIND_VALUE ? !range_is_any(&sym->range) : !sym->access_path;
    return !has_range && !ownership_says_something(sym->ownership) &&
           !(sym->flags & (SYM_CALLED | SYM_SUPPRESSED)) &&
           !(collector->marks[id] & (MARK_OPERAND | MARK_OWNS_CELLS));
}

static void mark(Collector *collector, SymId id) {
    if (id < SYM_FIRST || (collector->marks[id] & MARK_REACHED))
        return;
    collector->marks[id] |= MARK_REACHED;
    VEC_PUSH(collector->domain->found, id);
}

// Its value matters only if something else holds it too.
static bool is_weak(const Collector *collector, const Cell *cell) {
    const Sym *value = sym_at(collector->state, cell->value.sym);
    if (cell->kind != CELL_DATA || cell->value.sym < SYM_FIRST || !says_nothing(collector, cell->value.sym))
        return false;
    bool is_pointer = cell->flags & CELL_POINTER;
    return !(cell->flags & CELL_WRITTEN) ||
           (!value->access_path && !value->born && !(is_pointer && (value->roots || value->op == OP_INSIDE)));
}

// The summary needs the states that a killed input went through.
static bool survives_owner(const State *state, const Cell *cell) {
    const Sym *owner = sym_at(state, cell->owner);
    if (!sym_is_killed(owner))
        return true;
    return cell_kind_is_named(cell->kind) && (owner->access_path || owner->kind == KIND_FRESH) &&
           !sym_may_be_owned(sym_at(state, cell->value.sym));
}

static void follow(Collector *collector) {
    const State *state = collector->state;
    while (collector->done < collector->domain->found.count) {
        SymId id = collector->domain->found.at[collector->done++];
        const Sym *sym = sym_at(state, id);
        if (sym->op != OP_NONE) {
            mark(collector, sym->a.sym);
            mark(collector, sym->b.sym);
        }
        if (!(collector->marks[id] & MARK_OWNS_CELLS))
            continue;
        EACH_CELL(i, state, id)
            if (survives_owner(state, &state->cells.at[i]) && !is_weak(collector, &state->cells.at[i]))
                mark(collector, state->cells.at[i].value.sym);
    }
}

static bool is_fact(const Collector *collector, SymId id) {
    const Sym *sym = sym_at(collector->state, id);
    if (sym->op == OP_NONE || ir_is_comparison(sym->op))
        return false;
    if (sym->op == OP_INSIDE)
        return sym->b.sym != SYM_UNKNOWN && (collector->marks[id] & MARK_OWNS_CELLS);
    if (sym->op == IR_AND && sym->b.sym == SYM_CONSTANT && !sym->a.offset) // else the operand's bits say it
        return (sym->range.low > 0 || range_has_gap(&sym->range) || sym->range.high < sym->b.offset) &&
               sym->range.low < sym->range.high && ((uint32_t)sym->b.offset & ((uint32_t)sym->b.offset - 1));
    return !range_meets(&sym->range, 0, 0) || sym->range.high != INT32_MAX ||
           (sym->op == IR_SUB && !range_is_any(&sym->range));
}

static bool can_recur(const Collector *collector, Value operand, int depth) {
    const Sym *sym = sym_at(collector->state, operand.sym);
    if (operand.sym < SYM_FIRST || (collector->marks[operand.sym] & MARK_REACHED) ||
        domain_is_input(collector->domain, sym))
        return true;
    return depth && sym->op != OP_NONE && sym->b.sym != SYM_UNKNOWN &&
           can_recur(collector, sym->a, depth - 1) && can_recur(collector, sym->b, depth - 1);
}

static void mark_roots(Collector *collector, const uint64_t *live, Collection when) {
    Domain *domain = collector->domain;
    State *state = collector->state;
    for (uint32_t reg = 0; reg < domain->pool->registers; reg++)
        if (state->regs[reg].sym >= SYM_FIRST && bit_test(live, reg))
            mark(collector, state->regs[reg].sym);
    EACH_SYM(id, state) {
        const AccessPath *access_path = domain_path_of(domain, sym_at(state, id));
        if (access_path->kind == PATH_LOCAL) {
            uint32_t reg =
                (uint32_t)access_path->offset + domain->at.frame->height - (uint32_t)access_path->step;
            if (when == COLLECT_INSIDE && (domain->is_main || bit_test(live, reg)))
                mark(collector, id);
        } else if (access_path->kind && !says_nothing(collector, id)) {
            mark(collector, id);
        }
    }
    follow(collector);
    EACH_SYM(id, state) {
        const Sym *sym = sym_at(state, id);
        if (!(collector->marks[id] & MARK_REACHED) && is_fact(collector, id) &&
            can_recur(collector, sym->a, 2) && can_recur(collector, sym->b, 2)) {
            mark(collector, id);
            follow(collector);
        }
    }
}

// A variable that is never read again keeps its resource, for the notes and for the end of main. Where joins
// are lossy, that would only weaken a loss that is certain already.
static bool keeps_unread_resources(const Domain *domain) {
    return domain->pass == PASS_EXACT || domain->pass == PASS_REPLAY || domain->is_main;
}

// A frame that waits for a call to return has no temporaries but those that are live.
static bool is_temporary(const Domain *domain, uint32_t reg) {
    const IrFunction *function = domain->at.frame->task->function;
    return reg >= function->variables && reg <= function->registers;
}

static void clear_dead_registers(Collector *collector, const uint64_t *live, Collection when) {
    State *state = collector->state;
    bool keeps = when == COLLECT_INSIDE && keeps_unread_resources(collector->domain);
    for (uint32_t reg = 0; reg < collector->domain->pool->registers; reg++) {
        if (state->regs[reg].sym == SYM_UNKNOWN || bit_test(live, reg))
            continue;
        SymId object = value_object(state, state->regs[reg]);
        const Sym *sym = sym_at(state, object);
        if (keeps && !is_temporary(collector->domain, reg) && sym_may_be_owned(sym) && !sym_is_nothing(sym) &&
            !(collector->marks[object] & MARK_REACHED)) {
            state->regs[reg] = value_of(object);
            mark(collector, object);
            follow(collector);
        } else {
            state->regs[reg] = VALUE_UNKNOWN;
        }
    }
}

static bool add_loss(Domain *domain, State *state, Lost lost) {
    for (const Lost *old = state->lost; old; old = old->next)
        if (old->born->place.instr == lost.born->place.instr && old->is_weak <= lost.is_weak &&
            old->is_anonymous <= lost.is_anonymous)
            return false;
    lost.next = state->lost;
    state->lost = arena_copy(domain->arena, &lost, sizeof lost);
    return true;
}

bool collect_add_lost(Domain *domain, State *state, const Lost *other) {
    bool any = false;
    if (!state->lost) {
        state->lost = other;
        return other != NULL;
    }
    for (; other && other != state->lost; other = other->next)
        any |= add_loss(domain, state, *other);
    return any;
}

static void lose(Domain *domain, State *state, const Sym *sym, bool is_anonymous) {
    if (sym->kind == KIND_TYPESTATE) {
        if (typestate_is_held(sym))
            add_loss(domain, state,
                     (Lost){.born = sym->born, .typestate = sym->typestate, .is_anonymous = is_anonymous});
    } else if (sym->born && !sym_is_nothing(sym) && (sym_may_be_owned(sym) || sym->ownership.references)) {
        domain->precision.wants_exact |= (sym->inexact & INEXACT_EFFECTS) && sym->died;
        add_loss(domain, state,
                 (Lost){.born = sym->born,
                        .overwritten = sym->died && sym->died->kind == EVENT_OVERWRITTEN ? sym->died : NULL,
                        .is_weak = sym_is_weakly_owned(sym)});
    }
}

// By a function that does nothing to what is in it.
static bool is_merely_freed(const Sym *sym) {
    const FlowCallee *callee = sym->died->callee;
    return sym->kind == KIND_FRESH && !(sym->flags & SYM_SUPPRESSED) && callee && callee->is_releaser &&
           callee->contract &&
           (callee->contract->flags & (CONTRACT_EFFECTS | CONTRACT_IO)) == CONTRACT_EFFECTS;
}

// What is lost with its holder is no more certainly lost than that.
static void share_doubt(Domain *domain, const Sym *holder, Sym *content) {
    if (!sym_may_be_owned(content))
        return;
    ownership_weaken(&content->ownership);
    if (holder->born && bit_test(domain->released, holder->born->place.instr))
        domain_mark_released(domain, content->born);
}

static void sweep_cells(Collector *collector) {
    State *state = collector->state;
    const uint32_t *marks = collector->marks;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < state->cells.count; i++) {
        Cell cell = state->cells.at[i];
        const Sym *owner = sym_at(state, cell.owner);
        bool stays = (marks[cell.owner] & MARK_REACHED) && survives_owner(state, &cell);
        bool has_value = cell.value.sym < SYM_FIRST || (marks[cell.value.sym] & MARK_REACHED);
        if (!stays && !has_value && cell_kind_is_typestate(cell.kind) && !sym_is_nothing(owner) &&
            (!sym_is_killed(owner) || owner->kind == KIND_LOCAL || is_merely_freed(owner)))
            lose(collector->domain, state, sym_at(state, cell.value.sym), !sym_is_private(owner));
        if (!stays && !has_value && sym_is_weakly_owned(owner))
            share_doubt(collector->domain, owner, sym_at(state, cell.value.sym));
        if (!has_value)
            cell.value = VALUE_UNKNOWN;
        // With no cell, an input would be taken to hold what it held at first.
        if (stays && cell.value.sym == SYM_UNKNOWN &&
            !(cell.flags & CELL_WRITTEN && owner->access_path && owner->kind != KIND_LOCAL))
            stays = (owner->flags & SYM_FILLED) && (cell.flags & CELL_WRITTEN);
        if (stays)
            state->cells.at[kept++] = cell;
    }
    state->cells.count = kept;
}

static void renumber(Collector *collector) {
    State *state = collector->state;
    uint32_t *to = collector->marks;
    uint32_t kept = SYM_FIRST;
    to[SYM_CONSTANT] = SYM_CONSTANT;
    to[SYM_UNKNOWN] = SYM_UNKNOWN;
    EACH_SYM(id, state) {
        if (to[id] & MARK_REACHED) {
            if (kept != id)
                *sym_at(state, kept) = *sym_at(state, id);
            to[id] = kept++;
        } else if (sym_at(state, id)->kind != KIND_TYPESTATE) {
            lose(collector->domain, state, sym_at(state, id), false);
        }
    }
    if (kept == state->syms.count)
        return;
    state->syms.count = kept;
    EACH_SYM(id, state) {
        sym_at(state, id)->a.sym = to[sym_at(state, id)->a.sym];
        sym_at(state, id)->b.sym = to[sym_at(state, id)->b.sym];
    }
    for (uint32_t i = 0; i < state->cells.count; i++) {
        state->cells.at[i].owner = to[state->cells.at[i].owner];
        state->cells.at[i].value.sym = to[state->cells.at[i].value.sym];
    }
    for (uint32_t reg = 0; reg < collector->domain->pool->registers; reg++)
        state->regs[reg].sym = to[state->regs[reg].sym];
}

static void find_near_locals(const Domain *domain, State *state) {
    EACH_SYM(id, state) {
        Sym *sym = sym_at(state, id);
        const AccessPath *access_path = domain_path_of(domain, sym);
        bool is_root = sym->kind == KIND_LOCAL || access_path->kind == PATH_PARAMETER;
        sym->flags = (sym->flags & ~SYM_NEAR_LOCALS) | (is_root ? SYM_NEAR_LOCALS : 0);
    }
    for (uint32_t reg = 0; reg < domain->pool->registers; reg++)
        if (state->regs[reg].sym >= SYM_FIRST)
            sym_at(state, value_object(state, state->regs[reg]))->flags |= SYM_NEAR_LOCALS;
    for (bool again = true; again;) {
        again = false;
        for (uint32_t i = 0; i < state->cells.count; i++) {
            const Sym *owner = sym_at(state, state->cells.at[i].owner);
            SymId id = value_object(state, state->cells.at[i].value);
            if (id >= SYM_FIRST && !(sym_at(state, id)->flags & SYM_NEAR_LOCALS) &&
                (owner->flags & SYM_NEAR_LOCALS) && !domain_is_input(domain, owner)) {
                sym_at(state, id)->flags |= SYM_NEAR_LOCALS;
                again = true;
            }
        }
    }
}

static void find_carriers(State *state) {
    bool again = false;
    EACH_SYM(id, state) {
        Sym *sym = sym_at(state, id);
        if (sym_is_nothing(sym) && sym_is_releasable(sym)) {
            ownership_of_nothing(&sym->ownership);
            sym->flags &= ~SYM_SUPPRESSED;
            sym->inexact &= ~INEXACT_EFFECTS;
            sym->kind = KIND_VALUE;
            sym->born = sym->died = NULL;
        }
        bool carries =
            sym_may_be_owned(sym) || sym->ownership.is_contained || sym_is_reportably_killed(sym) ||
            sym->ownership.references || sym_is_on_stack(sym) ||
            (sym->kind == KIND_TYPESTATE && sym->typestate && sym->typestate->current != term_any());
        carries = carries && !sym_is_nothing(sym);
        sym->flags = (sym->flags & ~SYM_CARRIES) | (carries ? SYM_CARRIES : 0);
        again |= carries;
    }
    state->has_resources = again;
    while (again) {
        again = false;
        for (uint32_t i = state->cells.count; i-- > 0;) {
            Sym *owner = sym_at(state, state->cells.at[i].owner);
            if (!(owner->flags & SYM_CARRIES) &&
                (sym_at(state, value_object(state, state->cells.at[i].value))->flags & SYM_CARRIES)) {
                owner->flags |= SYM_CARRIES;
                again = true;
            }
        }
    }
}

// Many numbers that were overwritten with who knows what say no more than one havoc.
static void havoc_unknown_numbers(Domain *domain, State *state) {
    uint32_t run = 0;
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        run = i && cell[-1].owner == cell->owner ? run : 0;
        run += cell->value.sym == SYM_UNKNOWN && !(cell->flags & CELL_POINTER);
        if (run <= MAX_UNKNOWN_CELLS)
            continue;
        SymId owner = cell->owner;
        for (uint32_t k = cell_seek(state, owner, 0, INT32_MIN); cell_belongs(state, k, owner);)
            if (state->cells.at[k].value.sym == SYM_UNKNOWN && !(state->cells.at[k].flags & CELL_POINTER))
                cell_remove(state, k);
            else
                k++;
        havoc_mark(state, (Region){value_of(owner), 0}, true);
        modref_add_object(domain, sym_at(state, owner), EFFECT_CHANGE_NUMBERS, 0, 0);
        return;
    }
}

// A number that was computed from a pointer does not keep the block.
static void cut_operands(const Domain *domain, const State *state, Sym *sym) {
    bool over_inputs = domain_is_input(domain, sym_at(state, sym->a.sym)) &&
                       (sym->b.sym == SYM_CONSTANT || domain_is_input(domain, sym_at(state, sym->b.sym)));
    if (sym->op == OP_INSIDE) {
        sym->b = VALUE_UNKNOWN;
        sym->number = 0;
    } else if (!over_inputs) {
        sym->op = OP_NONE;
        sym->a = sym->b = value_constant(0);
    }
}

static bool is_abstracting(const Domain *domain, const State *state) {
    if (domain->pass == PASS_QUICK)
        return !domain_is_small(domain) || state->collected_syms > MANY_CELLS;
    return domain->pass == PASS_COARSE;
}

void collect_state(Domain *domain, State *state, const uint64_t *live, Collection when) {
    if (when == COLLECT_INSIDE && is_abstracting(domain, state)) {
        abstraction_drop_facts(domain, state);
        if (state->cells.count > MANY_CELLS)
            abstraction_limit_stores(domain, state, MANY_CELLS / 2);
    }
    uint32_t globals = domain->pass == PASS_COARSE ? COARSE_GLOBALS : MAX_GLOBALS;
    if (state->cells.count > globals)
        abstraction_limit_globals(domain, state, globals);
    if (state->has_killed_input && state->syms.count > MAX_SYMS)
        abstraction_limit_resources(domain, state, 1);
    Collector collector = {domain, state, domain_marks(domain, state), 0};
    domain->found.count = 0;
    domain->steps += 1 + state->syms.count / 8;
    for (uint32_t i = 0; i < state->cells.count; i++)
        collector.marks[state->cells.at[i].owner] |= MARK_OWNS_CELLS;
    EACH_SYM(id, state) {
        Sym *sym = sym_at(state, id);
        if (when == COLLECT_AT_EXIT && sym->op != OP_NONE)
            cut_operands(domain, state, sym);
        if (sym->op != OP_NONE && is_fact(&collector, id)) {
            collector.marks[sym->a.sym] |= sym_at(state, sym->a.sym)->access_path ? 0 : MARK_OPERAND;
            collector.marks[sym->b.sym] |= sym_at(state, sym->b.sym)->access_path ? 0 : MARK_OPERAND;
        }
    }
    mark_roots(&collector, live, when);
    clear_dead_registers(&collector, live, when);
    sweep_cells(&collector);
    renumber(&collector);
    if (state->cells.count > MAX_UNKNOWN_CELLS)
        havoc_unknown_numbers(domain, state);
    find_carriers(state);
    if (state->has_resources || state->has_killed_input || when == COLLECT_AT_EXIT)
        find_near_locals(domain, state);
    state->is_collected = true;
    state->collected_syms = state->syms.count;
    invariant_assert(domain->pool, state);
}
