// The code of one function as it is written out: instructions, blocks and registers.
//
// What follows a jump and has no label that is jumped to is dropped, and a label starts a block only if
// control can reach it in more than the obvious way. So 'do ... while (0)' and 'if (0)' cost nothing.
#pragma once
#include "plugin/support/tables.h"

namespace capstate {

inline IrOperand in_register(IrReg reg) {
    return {IR_REGISTER, static_cast<int32_t>(reg)};
}

inline IrOperand integer(int32_t number) {
    return {IR_INTEGER, number};
}

// An edge whose 'block' is a Label until the function is finished.
using Label = uint32_t;

class CodeBuilder {
public:
    explicit CodeBuilder(Tables &tables) : tables(tables) {}

    // Before this, all code is dropped.
    void start(uint32_t parameter_count);
    // Fills in the code and the registers.
    void finish(IrFunction &function);

    bool is_reachable() const {
        return is_open;
    }

    // The instruction may be filled in until the next is added. Span 0 means that of the one before.
    IrInstr &add(IrOp op, IrSpanId span, IrOperand a = {}, IrOperand b = {}, int32_t number = 0);
    // The same, into a new temporary.
    IrInstr &compute(IrOp op, IrSpanId span, IrOperand a = {}, IrOperand b = {}, int32_t number = 0);
    // The same for the last instruction of a block.
    IrInstr &end_block(IrOp op, IrSpanId span, IrOperand a = {}, ArrayRef<IrEdge> edges = {});
    void jump(Label target, IrSpanId span = 0);
    // The last instruction, if it is a call that gives this value.
    IrInstr *call_that_gave(IrOperand value);

    Label new_label();
    bool is_jumped_to(Label label) const {
        return labels[label].jumps > 0;
    }
    // For a label whose jumps have all been added.
    void place(Label label);
    // For one that later code may jump back to.
    void place_head(Label label);

    IrReg new_temporary();
    // Temporaries are a stack: setting this back to an earlier value frees those made since.
    uint32_t temporaries = 0;

    IrReg new_variable(bool is_object);
    void free_variable(IrReg reg, bool is_object);
    // For a variable whose declaration a jump may skip. It shares with no other and starts unknown.
    IrReg new_private_variable(bool is_object);

private:
    struct LabelState {
        uint32_t block = UINT32_MAX;
        uint32_t jumps = 0;
    };

    void open_block();
    bool reopen_last_block(Label label);
    void resolve_labels();
    void number_temporaries();
    void clear_private_variables();

    Tables &tables;
    uint32_t first_instr = 0, first_block = 0, first_edge = 0, first_arg = 0;
    uint32_t block_start = 0;
    bool is_open = false;
    IrSpanId last_span = 0;
    IrInstr dropped{};
    SmallVector<LabelState, 32> labels;
    uint32_t variables = 0;
    uint32_t most_temporaries = 0;
    SmallVector<IrReg, 16> free_variables[2]; // scalars and objects never share a register
    SmallVector<IrReg, 8> private_scalars;
};

} // namespace capstate
