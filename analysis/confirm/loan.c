// A function that hands the holder of the address to a call, and nowhere takes the address out again, means
// to leave it there. One that does take it out, on some paths, knows that it must.
#include "analysis/confirm/loan.h"

#include "analysis/ir/variables.h"

static IrReg variable_behind(const Cfg *cfg, IrOperand pointer, uint32_t at) {
    Variable variable = variables_behind(cfg, pointer, at);
    return variable.is_address ? IR_NO_REG : variable.reg;
}

static bool is_given(const Cfg *cfg, uint32_t call, IrReg variable) {
    IrSlice args = cfg->unit->calls[cfg_instr(cfg, call)->number].args;
    for (const IrArg *arg = &cfg->unit->args[args.first]; args.count--; arg++)
        if ((arg->flags & IR_POINTER) && variable_behind(cfg, arg->value, call) == variable)
            return true;
    return false;
}

uint32_t loan_borrower(const Cfg *cfg, uint32_t store) {
    const IrInstr *stored = cfg_instr(cfg, store);
    IrReg holder =
        stored->op == IR_STORE && stored->member ? variable_behind(cfg, stored->a, store) : IR_NO_REG;
    uint32_t borrower = UINT32_MAX;
    for (uint32_t i = store + 1; holder != IR_NO_REG && i < cfg->function->instrs.count; i++) {
        const IrInstr *instr = cfg_instr(cfg, i);
        if (borrower == UINT32_MAX && instr->op == IR_CALL && is_given(cfg, i, holder))
            borrower = i;
        else if (borrower != UINT32_MAX && instr->op == IR_STORE && instr->member == stored->member &&
                 variables_behind(cfg, instr->b, i).reg != variables_behind(cfg, stored->b, store).reg)
            return UINT32_MAX;
    }
    return borrower;
}
