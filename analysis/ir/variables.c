#include "analysis/ir/variables.h"

enum {
    MAX_SPAN = 64,       // instructions from where a temporary is set to where it is read
    ASSIGNMENT_SPAN = 3, // from a call to the store of its result
};

Variable variables_behind(const Cfg *cfg, IrOperand operand, uint32_t at) {
    Variable found = {.reg = IR_NO_REG};
    for (uint32_t i = at; operand.kind == IR_REGISTER && (IrReg)operand.value >= cfg->function->variables;) {
        if (!i-- || at - i > MAX_SPAN)
            return found;
        const IrInstr *instr = cfg_instr(cfg, i);
        if (instr->dst != (IrReg)operand.value)
            continue;
        if (instr->op == IR_LOCAL)
            return (Variable){(IrReg)instr->number, found.loads ? found.loads - 1 : 0, !found.loads,
                              found.is_offset};
        if (instr->op == IR_CALL)
            return found;
        found.loads += instr->op == IR_LOAD;
        found.is_offset |= instr->op != IR_LOAD && instr->op != IR_MOVE;
        operand = instr->a;
    }
    found.reg = operand.kind == IR_REGISTER ? (IrReg)operand.value : IR_NO_REG;
    return found;
}

IrReg variables_assigned(const Cfg *cfg, uint32_t at) {
    const IrInstr *instr = cfg_instr(cfg, at);
    if (instr->op != IR_STORE && instr->op != IR_ZERO && instr->op != IR_COPY)
        return instr->dst < cfg->function->variables ? instr->dst : IR_NO_REG;
    Variable place = variables_behind(cfg, instr->a, at);
    return place.is_address ? place.reg : IR_NO_REG;
}

uint32_t variables_result_store(const Cfg *cfg, uint32_t call) {
    IrReg result = cfg_instr(cfg, call)->dst;
    for (uint32_t i = call + 1; result != IR_NO_REG && i <= call + ASSIGNMENT_SPAN; i++) {
        const IrInstr *instr = cfg_instr(cfg, i);
        if ((instr->op == IR_MOVE && ir_is_register(instr->a, result)) ||
            (instr->op == IR_STORE && ir_is_register(instr->b, result)))
            return i;
        if (instr->dst == result || ir_ends_block(instr))
            break;
    }
    return UINT32_MAX;
}

IrReg variables_given_result(const Cfg *cfg, uint32_t call) {
    uint32_t store = variables_result_store(cfg, call);
    return store == UINT32_MAX ? IR_NO_REG : variables_assigned(cfg, store);
}
