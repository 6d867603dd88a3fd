#include "analysis/program/link/callers.h"

#include <string.h>

static bool names(IrOperand operand, IrSymbolId symbol) {
    return operand.kind == IR_ADDRESS && (IrSymbolId)operand.value == symbol;
}

static bool is_stored(const IrUnit *ir, IrSymbolId symbol) {
    for (uint32_t i = 0; i < ir->facts_count; i++)
        if (ir->facts[i].kind == IR_FACT_TARGET && ir->facts[i].symbol == symbol)
            return true;
    for (uint32_t i = 0; i < ir->initials_count; i++)
        if (names(ir->initials[i].value, symbol))
            return true;
    return false;
}

static bool takes_address(const IrUnit *ir, const IrFunction *function, IrSymbolId symbol) {
    for (uint32_t i = 0; i < function->instrs.count; i++) {
        const IrInstr *instr = &ir->instrs[function->instrs.first + i];
        if (names(instr->b, symbol) || (instr->op != IR_CALL && names(instr->a, symbol)))
            return true;
        IrSlice args = instr->op == IR_CALL ? ir->calls[instr->number].args : (IrSlice){0};
        for (uint32_t k = 0; k < args.count; k++)
            if (names(ir->args[args.first + k].value, symbol))
                return true;
    }
    return false;
}

static bool depends_on(const Function *caller, const Symbol *callee) {
    for (uint32_t i = 0; i < caller->callee_count; i++)
        if (caller->callees[i] == callee)
            return true;
    return false;
}

// A header's function has other callers in other units.
static bool is_private(const Function *function) {
    const IrUnit *ir = &function->unit->ir;
    return !function->symbol->external &&
           !strcmp(ir_string(ir, ir->spans[function->ir->span].file), ir_string(ir, ir->source));
}

Callers callers_of(const Function *function) {
    const Unit *unit = function->unit;
    IrSymbolId symbol = symbol_id(function->symbol);
    Callers callers = {0};
    if (!is_private(function) || function->declared.contract || is_stored(&unit->ir, symbol))
        return callers;
    for (uint32_t i = 0; i < unit->ir.functions_count; i++) {
        const Function *other = &unit->functions[i];
        if (!depends_on(other, function->symbol))
            continue;
        if (callers.count == MAX_CALLERS || takes_address(&unit->ir, other->ir, symbol))
            return (Callers){0};
        callers.at[callers.count++] = other;
    }
    return callers;
}
