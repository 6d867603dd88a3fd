#include "analysis/ir/thin.h"

#include <stdlib.h>

#define DROPPED (IR_NO_REG - 1)

typedef struct Thinner {
    IrInstr *instrs;
    IrArg *args;
    IrReg *to; // by register: its new number, or DROPPED
    IrReg sink;
} Thinner;

static bool names_a_local(const IrInstr *instr) {
    return instr->op == IR_LOCAL || instr->op == IR_SCOPE_END;
}

static void renumber_registers(Thinner *thinner, IrFunction *function) {
    IrReg *to = thinner->to;
    for (IrReg reg = IR_MAX_FOLLOWED_VARIABLES; reg < function->variables; reg++)
        to[reg] = reg < function->parameters.count ? 0 : DROPPED;
    for (uint32_t i = 0; i < function->instrs.count; i++) {
        const IrInstr *instr = &thinner->instrs[function->instrs.first + i];
        if (names_a_local(instr))
            to[instr->number] = 0;
        if (instr->dst != IR_NO_REG && instr->op != IR_MOVE && instr->op != IR_BINARY &&
            instr->op != IR_NARROW)
            to[instr->dst] = 0;
    }
    uint32_t count = 0;
    uint32_t variables = function->variables;
    for (IrReg reg = 0; reg < function->registers; reg++) {
        to[reg] = to[reg] == DROPPED ? DROPPED : count++;
        function->variables = reg < variables ? count : function->variables;
    }
    thinner->sink = count;
    function->registers = count + 1;
}

static void rewrite_operand(const Thinner *thinner, IrOperand *operand) {
    if (operand->kind != IR_REGISTER)
        return;
    IrReg reg = thinner->to[operand->value];
    *operand = reg == DROPPED ? (IrOperand){IR_UNKNOWN, 0} : (IrOperand){IR_REGISTER, (int32_t)reg};
}

static void rewrite_instr(const Thinner *thinner, const IrUnit *unit, IrInstr *instr) {
    rewrite_operand(thinner, &instr->a);
    rewrite_operand(thinner, &instr->b);
    if (names_a_local(instr))
        instr->number = (int32_t)thinner->to[instr->number];
    IrSlice args = instr->op == IR_CALL ? unit->calls[instr->number].args : (IrSlice){0};
    for (uint32_t i = 0; i < args.count; i++)
        rewrite_operand(thinner, &thinner->args[args.first + i].value);
    if (instr->dst == IR_NO_REG)
        return;
    instr->dst = thinner->to[instr->dst];
    if (instr->dst == DROPPED && instr->op == IR_MOVE)
        *instr = (IrInstr){
            .op = IR_FORGET, .dst = IR_NO_REG, .a = instr->a, .text = instr->text, .span = instr->span};
    else if (instr->dst == DROPPED)
        instr->dst = thinner->sink;
}

void ir_thin_out(IrUnit *unit, Arena *arena) {
    Thinner thinner = {0};
    IrFunction *functions = NULL;
    for (uint32_t f = 0; f < unit->functions_count; f++) {
        if (unit->functions[f].variables <= IR_MAX_FOLLOWED_VARIABLES)
            continue;
        if (!functions) {
            unit->functions = functions =
                arena_copy(arena, unit->functions, unit->functions_count * sizeof *functions);
            unit->instrs = thinner.instrs =
                arena_copy(arena, unit->instrs, unit->instrs_count * sizeof(IrInstr));
            unit->args = thinner.args = arena_copy(arena, unit->args, unit->args_count * sizeof(IrArg));
        }
        thinner.to = memory_zeroed(functions[f].registers, sizeof(IrReg));
        renumber_registers(&thinner, &functions[f]);
        for (uint32_t i = 0; i < functions[f].instrs.count; i++)
            rewrite_instr(&thinner, unit, &thinner.instrs[functions[f].instrs.first + i]);
        free(thinner.to);
    }
}
