// Splits a factored state when an instruction needs what a choice holds.
#include "analysis/flow/heap.h"
#include "analysis/flow/join.h"

static uint32_t choice_in_value(const State *state, Value value, int depth) {
    const Sym *sym = sym_at(state, value.sym);
    if (sym->choice)
        return sym->choice->id;
    if (sym->op == OP_NONE || !depth)
        return 0;
    uint32_t id = choice_in_value(state, sym->a, depth - 1);
    return id ? id : choice_in_value(state, sym->b, depth - 1);
}

static uint32_t choice_in_operand(const State *state, IrOperand operand) {
    return operand.kind == IR_REGISTER ? choice_in_value(state, state->regs[operand.value], 4) : 0;
}

static uint32_t choice_behind(Solver *solver, const State *state, Region region) {
    EACH_CELL(i, state, region.at.sym) {
        const Cell *cell = &state->cells.at[i];
        const Choice *choice = sym_at(state, cell->value.sym)->choice;
        if (choice &&
            (cell->slot >= SLOT_NAMED ? cell->offset == region.at.offset : region_has(region, cell->offset)))
            return choice->id;
    }
    heap_reach(solver, state, region);
    for (uint32_t i = 0; i < solver->found.count; i++)
        if (sym_at(state, solver->found.at[i])->choice)
            return sym_at(state, solver->found.at[i])->choice->id;
    return 0;
}

static Value peek(const Solver *solver, const State *state, IrOperand operand) {
    if (operand.kind == IR_REGISTER)
        return state->regs[operand.value];
    for (SymId id = SYM_FIRST; operand.kind == IR_ADDRESS && id < state->syms.count; id++)
        if (solver_origin(solver, sym_at(state, id)->origin)->symbol == (IrSymbolId)operand.value)
            return value_of(id);
    return VALUE_UNKNOWN;
}

static uint32_t choice_in_call(Solver *solver, const State *state, const IrInstr *instr) {
    IrSlice args = solver->unit->calls[instr->number].args;
    uint32_t id = 0;
    for (uint32_t i = 0; i < args.count && !id; i++) {
        const IrArg *arg = &solver->unit->args[args.first + i];
        Value value = peek(solver, state, arg->value);
        id = choice_in_operand(state, arg->value);
        if (!id && value.sym >= SYM_FIRST && (arg->flags & (IR_POINTER | IR_AGGREGATE)))
            id = choice_behind(solver, state, (Region){value, arg->extent});
    }
    return id;
}

uint32_t choice_needed(Solver *solver, const State *state, const IrInstr *instr) {
    if (instr->op == IR_MOVE || instr->op == IR_OFFSET)
        return 0;
    uint32_t id = choice_in_operand(state, instr->a);
    if (!id && instr->op != IR_STORE)
        id = choice_in_operand(state, instr->b);
    return !id && instr->op == IR_CALL ? choice_in_call(solver, state, instr) : id;
}

static bool mentions(const Choice *choice, uint32_t id) {
    return choice && (choice->id == id || mentions(choice->sides[0].choice, id) ||
                      mentions(choice->sides[1].choice, id));
}

static void take_side(Solver *solver, Sym *sym, uint32_t id, int side) {
    if (!mentions(sym->choice, id))
        return;
    if (sym->choice->id != id) {
        Choice *outer = arena_copy(solver->arena, sym->choice, sizeof *outer);
        take_side(solver, &outer->sides[0], id, side);
        take_side(solver, &outer->sides[1], id, side);
        sym->choice = outer;
        return;
    }
    const Sym *own = &sym->choice->sides[side];
    uint32_t since = sym->flags & (SYM_FILLED | SYM_INDEXED | SYM_TIED | SYM_POINTER | SYM_EXPOSED |
                                   SYM_KEPT | SYM_FORGOTTEN | SYM_ALIASED);
    sym->range = own->range;
    sym->flags = (own->flags & (sym->flags | ~SYM_OWED)) | since | SYM_DECISIVE;
    sym->roots = own->roots;
    sym->kind = sym->kind == KIND_STANCE ? sym->kind : own->kind;
    sym->references = own->references;
    sym->born = own->born;
    sym->died = own->died;
    sym->choice = own->choice;
}

State *choice_split(Solver *solver, State *state, uint32_t id) {
    State *second = solver_clone(solver, state);
    EACH_SYM(each, state) {
        take_side(solver, sym_at(state, each), id, 0);
        take_side(solver, sym_at(second, each), id, 1);
    }
    state->is_collected = second->is_collected = false;
    return second;
}
