// A function that hands the holder of the address to a call, and nowhere takes the address out again, means
// to leave it there. One that does take it out, on some paths, knows that it must.
#include "analysis/confirm/loan.h"

#include "analysis/domain/limits.h"

static const IrInstr *instr_at(const Cfg *cfg, uint32_t index) {
    return &cfg->unit->instrs[cfg->function->instrs.first + index];
}

// The variable from which the pointer that is read at this instruction was worked out, or IR_NO_REG.
static IrReg variable_behind(const Cfg *cfg, IrOperand pointer, uint32_t at) {
    for (uint32_t i = at; i-- > 0 && at - i < MAX_TEMPORARY_SPAN;) {
        if (pointer.kind != IR_REGISTER || (IrReg)pointer.value < cfg->function->variables)
            break;
        if (instr_at(cfg, i)->dst == (IrReg)pointer.value)
            pointer = instr_at(cfg, i)->a;
    }
    bool is_variable = pointer.kind == IR_REGISTER && (IrReg)pointer.value < cfg->function->variables;
    return is_variable ? (IrReg)pointer.value : IR_NO_REG;
}

static bool is_given(const Cfg *cfg, uint32_t call, IrReg variable) {
    IrSlice args = cfg->unit->calls[instr_at(cfg, call)->number].args;
    for (const IrArg *arg = &cfg->unit->args[args.first]; args.count--; arg++)
        if ((arg->flags & IR_POINTER) && variable_behind(cfg, arg->value, call) == variable)
            return true;
    return false;
}

uint32_t loan_borrower(const Cfg *cfg, uint32_t store) {
    const IrInstr *stored = instr_at(cfg, store);
    IrReg holder =
        stored->op == IR_STORE && stored->member ? variable_behind(cfg, stored->a, store) : IR_NO_REG;
    uint32_t borrower = UINT32_MAX;
    for (uint32_t i = store + 1; holder != IR_NO_REG && i < cfg->function->instrs.count; i++) {
        const IrInstr *instr = instr_at(cfg, i);
        if (borrower == UINT32_MAX && instr->op == IR_CALL && is_given(cfg, i, holder))
            borrower = i;
        else if (borrower != UINT32_MAX && instr->op == IR_STORE && instr->member == stored->member &&
                 variable_behind(cfg, instr->b, i) != variable_behind(cfg, stored->b, store))
            return UINT32_MAX;
    }
    return borrower;
}
