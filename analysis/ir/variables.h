// Ties the temporaries of a statement back to the variables that the source names.
#pragma once
#include "analysis/ir/cfg.h"

typedef struct Variable {
    IrReg reg;       // or IR_NO_REG
    uint8_t loads;   // on the way from the variable's own value
    bool is_address; // of the variable, or of a part of it
    bool is_offset;  // some arithmetic was done on the way
} Variable;

// The variable from which the operand that is read at this instruction was worked out.
Variable variables_behind(const Cfg *cfg, IrOperand operand, uint32_t at);
// The variable that this instruction assigns, in whole or in part, or IR_NO_REG.
IrReg variables_assigned(const Cfg *cfg, uint32_t at);
// The instruction that assigns the result of this call, or UINT32_MAX.
uint32_t variables_result_store(const Cfg *cfg, uint32_t call);
// The variable that gets it, or IR_NO_REG.
IrReg variables_given_result(const Cfg *cfg, uint32_t call);
