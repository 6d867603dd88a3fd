#include "analysis/flow/collect.h"

#include "analysis/flow/facts.h"
#include "analysis/flow/heap.h"
#include "analysis/flow/stance.h"
#include "analysis/flow/touch.h"
#include "analysis/flow/trim.h"

enum {
    MARK_REACHED = 1,
    MARK_OPERAND = 2, // of an expression about which something is known
    MARK_OWNS_CELLS = 4,
    MAX_VAGUE_CELLS = 16,
    MANY_CELLS = 24,
    MAX_GLOBALS = 128, // stores to them
    COARSE_GLOBALS = 8,
    MAX_SYMS = 256, // past which the inputs that have been killed are no longer listed
};

typedef struct Collector {
    Solver *solver;
    State *state;
    uint32_t *marks;
    uint32_t done; // how many of solver->found have had their cells followed
} Collector;

static bool says_nothing(const Collector *collector, SymId id) {
    const Sym *sym = sym_at(collector->state, id);
    bool has_range = sym->kind == KIND_VALUE ? !range_is_any(&sym->range) : !sym->origin;
    return !has_range && !ownership_says_something(sym->ownership) &&
           !(sym->flags & (SYM_CALLED | SYM_QUIET)) &&
           !(collector->marks[id] & (MARK_OPERAND | MARK_OWNS_CELLS));
}

static void mark(Collector *collector, SymId id) {
    if (id < SYM_FIRST || (collector->marks[id] & MARK_REACHED))
        return;
    collector->marks[id] |= MARK_REACHED;
    VEC_PUSH(collector->solver->found, id);
}

// Its value matters only if something else holds it too.
static bool is_weak(const Collector *collector, const Cell *cell) {
    const Sym *value = sym_at(collector->state, cell->value.sym);
    if (cell->slot != SLOT_DATA || cell->value.sym < SYM_FIRST || !says_nothing(collector, cell->value.sym))
        return false;
    bool is_pointer = cell->flags & CELL_POINTER;
    return !(cell->flags & CELL_WRITTEN) ||
           (!value->origin && !value->born && !(is_pointer && (value->roots || value->op == OP_INSIDE)));
}

// The summary needs the states that a killed input went through.
static bool survives_owner(const State *state, const Cell *cell) {
    const Sym *owner = sym_at(state, cell->owner);
    if (!sym_is_killed(owner))
        return true;
    return slot_is_named(cell->slot) && (owner->origin || owner->kind == KIND_FRESH) &&
           !sym_may_be_owned(sym_at(state, cell->value.sym));
}

static void follow(Collector *collector) {
    const State *state = collector->state;
    while (collector->done < collector->solver->found.count) {
        SymId id = collector->solver->found.at[collector->done++];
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
    if (sym->op == OP_NONE || sym->op <= IR_GE)
        return false;
    if (sym->op == OP_INSIDE)
        return sym->b.sym != SYM_UNKNOWN && (collector->marks[id] & MARK_OWNS_CELLS);
    if (sym->op == IR_AND && sym->b.sym == SYM_CONSTANT && !sym->a.offset) // else the operand's bits say it
        return (sym->range.low > 0 || range_has_gap(&sym->range) || sym->range.high < sym->b.offset) &&
               sym->range.low < sym->range.high && (sym->b.offset & (sym->b.offset - 1));
    return !range_meets(&sym->range, 0, 0) || sym->range.high != INT32_MAX ||
           (sym->op == IR_SUB && !range_is_any(&sym->range));
}

static bool can_recur(const Collector *collector, Value operand, int depth) {
    const Sym *sym = sym_at(collector->state, operand.sym);
    if (operand.sym < SYM_FIRST || (collector->marks[operand.sym] & MARK_REACHED) ||
        solver_is_input(collector->solver, sym))
        return true;
    return depth && sym->op != OP_NONE && sym->b.sym != SYM_UNKNOWN &&
           can_recur(collector, sym->a, depth - 1) && can_recur(collector, sym->b, depth - 1);
}

static void mark_roots(Collector *collector, const uint64_t *live, Collection when) {
    Solver *solver = collector->solver;
    State *state = collector->state;
    for (uint32_t reg = 0; reg < solver->pool->registers; reg++)
        if (state->regs[reg].sym >= SYM_FIRST && bit_test(live, reg))
            mark(collector, state->regs[reg].sym);
    EACH_SYM(id, state) {
        const Origin *origin = solver_origin(solver, sym_at(state, id)->origin);
        if (origin->kind == ORIGIN_LOCAL) {
            uint32_t reg = (uint32_t)origin->offset + solver->frame->height - (uint32_t)origin->step;
            if (when == COLLECT_INSIDE && (solver->is_main || bit_test(live, reg)))
                mark(collector, id);
        } else if (origin->kind && !says_nothing(collector, id)) {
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
// are lossy, that would only blur a loss that is certain already.
static bool keeps_unread_resources(const Solver *solver) {
    return solver->pass == PASS_EXACT || solver->pass == PASS_REPLAY || solver->is_main;
}

// A frame that waits for a call to return has no temporaries but those that are live.
static bool is_temporary(const Solver *solver, uint32_t reg) {
    const IrFunction *function = solver->frame->task->function;
    return reg >= function->variables && reg <= function->registers;
}

static void clear_dead_registers(Collector *collector, const uint64_t *live, Collection when) {
    State *state = collector->state;
    bool keeps = when == COLLECT_INSIDE && keeps_unread_resources(collector->solver);
    for (uint32_t reg = 0; reg < collector->solver->pool->registers; reg++) {
        if (state->regs[reg].sym == SYM_UNKNOWN || bit_test(live, reg))
            continue;
        SymId object = value_object(state, state->regs[reg]);
        const Sym *sym = sym_at(state, object);
        if (keeps && !is_temporary(collector->solver, reg) && sym_may_be_owned(sym) && !sym_is_nothing(sym) &&
            !(collector->marks[object] & MARK_REACHED)) {
            state->regs[reg] = value_of(object);
            mark(collector, object);
            follow(collector);
        } else {
            state->regs[reg] = VALUE_UNKNOWN;
        }
    }
}

static bool add_loss(Solver *solver, State *state, Lost lost) {
    for (const Lost *old = state->lost; old; old = old->next)
        if (old->born->place.instr == lost.born->place.instr && old->is_loose <= lost.is_loose &&
            old->is_anonymous <= lost.is_anonymous)
            return false;
    lost.next = state->lost;
    state->lost = arena_copy(solver->arena, &lost, sizeof lost);
    return true;
}

bool collect_losses(Solver *solver, State *state, const Lost *other) {
    bool any = false;
    if (!state->lost) {
        state->lost = other;
        return other != NULL;
    }
    for (; other && other != state->lost; other = other->next)
        any |= add_loss(solver, state, *other);
    return any;
}

static void lose(Solver *solver, State *state, const Sym *sym, bool is_anonymous) {
    if (sym->kind == KIND_STANCE) {
        if (stance_is_held(sym))
            add_loss(solver, state,
                     (Lost){.born = sym->born, .stance = sym->stance, .is_anonymous = is_anonymous});
    } else if (sym->born && !sym_is_nothing(sym) && (sym_may_be_owned(sym) || sym->ownership.references)) {
        solver->wants_exact |= (sym->inexact & INEXACT_EFFECTS) && sym->died;
        add_loss(solver, state,
                 (Lost){.born = sym->born,
                        .overwritten = sym->died && sym->died->kind == EVENT_OVERWRITTEN ? sym->died : NULL,
                        .is_loose = sym_is_weakly_owned(sym)});
    }
}

// By a function that does nothing to what is in it.
static bool is_merely_freed(const Sym *sym) {
    const FlowCallee *callee = sym->died->callee;
    return sym->kind == KIND_FRESH && !(sym->flags & SYM_QUIET) && callee && callee->is_releaser &&
           callee->contract &&
           (callee->contract->flags & (CONTRACT_EFFECTS | CONTRACT_IO)) == CONTRACT_EFFECTS;
}

// What is lost with its holder is no more certainly lost than that.
static void share_doubt(Solver *solver, const Sym *holder, Sym *content) {
    if (!sym_may_be_owned(content))
        return;
    ownership_weaken(&content->ownership);
    if (holder->born && bit_test(solver->released, holder->born->place.instr))
        solver_release_site(solver, content->born);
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
        if (!stays && !has_value && slot_is_stance(cell.slot) && !sym_is_nothing(owner) &&
            (!sym_is_killed(owner) || owner->kind == KIND_LOCAL || is_merely_freed(owner)))
            lose(collector->solver, state, sym_at(state, cell.value.sym), !sym_is_private(owner));
        if (!stays && !has_value && sym_is_weakly_owned(owner))
            share_doubt(collector->solver, owner, sym_at(state, cell.value.sym));
        if (!has_value)
            cell.value = VALUE_UNKNOWN;
        // With no cell, an input would be taken to hold what it held at first.
        if (stays && cell.value.sym == SYM_UNKNOWN &&
            !(cell.flags & CELL_WRITTEN && owner->origin && owner->kind != KIND_LOCAL))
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
        } else if (sym_at(state, id)->kind != KIND_STANCE) {
            lose(collector->solver, state, sym_at(state, id), false);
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
    for (uint32_t reg = 0; reg < collector->solver->pool->registers; reg++)
        state->regs[reg].sym = to[state->regs[reg].sym];
}

static void find_in_hand(const Solver *solver, State *state) {
    EACH_SYM(id, state) {
        Sym *sym = sym_at(state, id);
        const Origin *origin = solver_origin(solver, sym->origin);
        bool is_root = sym->kind == KIND_LOCAL || origin->kind == PATH_PARAMETER;
        sym->flags = (sym->flags & ~SYM_IN_HAND) | (is_root ? SYM_IN_HAND : 0);
    }
    for (uint32_t reg = 0; reg < solver->pool->registers; reg++)
        if (state->regs[reg].sym >= SYM_FIRST)
            sym_at(state, value_object(state, state->regs[reg]))->flags |= SYM_IN_HAND;
    for (bool again = true; again;) {
        again = false;
        for (uint32_t i = 0; i < state->cells.count; i++) {
            const Sym *owner = sym_at(state, state->cells.at[i].owner);
            SymId id = value_object(state, state->cells.at[i].value);
            if (id >= SYM_FIRST && !(sym_at(state, id)->flags & SYM_IN_HAND) &&
                (owner->flags & SYM_IN_HAND) && !solver_is_input(solver, owner)) {
                sym_at(state, id)->flags |= SYM_IN_HAND;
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
            sym->flags &= ~SYM_QUIET;
            sym->inexact &= ~INEXACT_EFFECTS;
            sym->kind = KIND_VALUE;
            sym->born = sym->died = NULL;
        }
        bool carries = sym_may_be_owned(sym) || sym->ownership.is_contained ||
                       sym_is_reportably_killed(sym) || sym->ownership.references || sym_is_on_stack(sym) ||
                       (sym->kind == KIND_STANCE && sym->stance && sym->stance->current != term_any());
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

// Many numbers that were overwritten with who knows what say no more than one blur.
static void blur_vague_numbers(Solver *solver, State *state) {
    uint32_t run = 0;
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        run = i && cell[-1].owner == cell->owner ? run : 0;
        run += cell->value.sym == SYM_UNKNOWN && !(cell->flags & CELL_POINTER);
        if (run <= MAX_VAGUE_CELLS)
            continue;
        SymId owner = cell->owner;
        for (uint32_t k = cell_seek(state, owner, 0, INT32_MIN); cell_belongs(state, k, owner);)
            if (state->cells.at[k].value.sym == SYM_UNKNOWN && !(state->cells.at[k].flags & CELL_POINTER))
                cell_remove(state, k);
            else
                k++;
        heap_mark_blurred(state, (Region){value_of(owner), 0}, true);
        touch_object(solver, sym_at(state, owner), REACH_CHANGE_NUMBERS, 0, 0);
        return;
    }
}

// A number that was computed from a pointer does not keep the block.
static void cut_operands(const Solver *solver, const State *state, Sym *sym) {
    bool over_inputs = solver_is_input(solver, sym_at(state, sym->a.sym)) &&
                       (sym->b.sym == SYM_CONSTANT || solver_is_input(solver, sym_at(state, sym->b.sym)));
    if (sym->op == OP_INSIDE) {
        sym->b = VALUE_UNKNOWN;
        sym->number = 0;
    } else if (!over_inputs) {
        sym->op = OP_NONE;
        sym->a = sym->b = value_constant(0);
    }
}

static bool is_trimming(const Solver *solver, const State *state) {
    if (solver->pass == PASS_QUICK)
        return !solver_is_small(solver) || state->collected_syms > MANY_CELLS;
    return solver->pass == PASS_COARSE;
}

void collect_state(Solver *solver, State *state, const uint64_t *live, Collection when) {
    if (when == COLLECT_INSIDE && is_trimming(solver, state)) {
        trim_facts(solver, state);
        if (state->cells.count > MANY_CELLS)
            trim_stores(solver, state, MANY_CELLS / 2);
    }
    uint32_t globals = solver->pass == PASS_COARSE ? COARSE_GLOBALS : MAX_GLOBALS;
    if (state->cells.count > globals)
        trim_globals(solver, state, globals);
    if (state->has_killed_input && state->syms.count > MAX_SYMS)
        trim_resources(solver, state, 1);
    Collector collector = {solver, state, solver_marks(solver, state), 0};
    solver->found.count = 0;
    solver->steps += 1 + state->syms.count / 8;
    for (uint32_t i = 0; i < state->cells.count; i++)
        collector.marks[state->cells.at[i].owner] |= MARK_OWNS_CELLS;
    EACH_SYM(id, state) {
        Sym *sym = sym_at(state, id);
        if (when == COLLECT_AT_EXIT && sym->op != OP_NONE)
            cut_operands(solver, state, sym);
        if (sym->op != OP_NONE && is_fact(&collector, id)) {
            collector.marks[sym->a.sym] |= sym_at(state, sym->a.sym)->origin ? 0 : MARK_OPERAND;
            collector.marks[sym->b.sym] |= sym_at(state, sym->b.sym)->origin ? 0 : MARK_OPERAND;
        }
    }
    mark_roots(&collector, live, when);
    clear_dead_registers(&collector, live, when);
    sweep_cells(&collector);
    renumber(&collector);
    if (state->cells.count > MAX_VAGUE_CELLS)
        blur_vague_numbers(solver, state);
    find_carriers(state);
    if (state->has_resources || state->has_killed_input || when == COLLECT_AT_EXIT)
        find_in_hand(solver, state);
    state->is_collected = true;
    state->collected_syms = state->syms.count;
}
