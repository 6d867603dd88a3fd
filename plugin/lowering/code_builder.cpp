#include "plugin/lowering/code_builder.h"

namespace capstate {

// Temporaries follow the variables, whose count is known only at the end. Until then they start here.
static constexpr IrReg FIRST_TEMPORARY = 1U << 30;

void CodeBuilder::start(uint32_t parameter_count) {
    first_instr = tables.instrs.count;
    first_block = tables.blocks.count;
    first_edge = tables.edges.count;
    first_arg = tables.args.count;
    variables = parameter_count;
    temporaries = most_temporaries = 0;
    open_block();
}

void CodeBuilder::open_block() {
    block_start = tables.instrs.count;
    is_open = true;
}

IrInstr &CodeBuilder::add(IrOp op, IrSpanId span, IrOperand a, IrOperand b, int32_t number) {
    last_span = span ? span : last_span;
    IrInstr instr{};
    instr.op = op;
    instr.dst = IR_NO_REG;
    instr.a = a;
    instr.b = b;
    instr.number = number;
    instr.span = last_span;
    if (!is_open)
        return dropped = instr;
    uint32_t index = push(tables.instrs, instr);
    return tables.instrs.at[index];
}

IrInstr &CodeBuilder::compute(IrOp op, IrSpanId span, IrOperand a, IrOperand b, int32_t number) {
    IrInstr &instr = add(op, span, a, b, number);
    instr.dst = new_temporary();
    return instr;
}

IrInstr &CodeBuilder::end_block(IrOp op, IrSpanId span, IrOperand a, ArrayRef<IrEdge> edges) {
    IrInstr &instr = add(op, span, a);
    if (!is_open)
        return instr;
    for (const IrEdge &edge : edges)
        labels[edge.block].jumps++;
    push(tables.blocks,
         IrBlock{{block_start, tables.instrs.count - block_start}, push_all(tables.edges, edges)});
    is_open = false;
    return instr;
}

void CodeBuilder::jump(Label target, IrSpanId span) {
    end_block(IR_JUMP, span, {}, IrEdge{target, 0, 0});
}

IrInstr *CodeBuilder::call_that_gave(IrOperand value) {
    if (!is_open || value.kind != IR_REGISTER || tables.instrs.count == block_start)
        return nullptr;
    IrInstr &last = tables.instrs.at[tables.instrs.count - 1];
    return last.op == IR_CALL && last.dst == static_cast<IrReg>(value.value) ? &last : nullptr;
}

Label CodeBuilder::new_label() {
    labels.emplace_back();
    return labels.size() - 1;
}

// Takes back a jump to the very next instruction, if nothing else leads there.
bool CodeBuilder::reopen_last_block(Label label) {
    if (labels[label].jumps != 1 || tables.instrs.at[tables.instrs.count - 1].op != IR_JUMP ||
        tables.edges.at[tables.edges.count - 1].block != label)
        return false;
    tables.instrs.count--;
    tables.edges.count--;
    block_start = tables.blocks.at[--tables.blocks.count].instrs.first;
    is_open = true;
    return true;
}

void CodeBuilder::place(Label label) {
    if (!is_jumped_to(label) || (!is_open && reopen_last_block(label)))
        return;
    if (is_open && block_start < tables.instrs.count)
        jump(label);
    open_block();
    labels[label].block = tables.blocks.count - first_block;
}

void CodeBuilder::place_head(Label label) {
    jump(label);
    open_block();
    labels[label].block = tables.blocks.count - first_block;
}

IrReg CodeBuilder::new_temporary() {
    most_temporaries = std::max(most_temporaries, ++temporaries);
    return FIRST_TEMPORARY + temporaries - 1;
}

IrReg CodeBuilder::new_variable(bool is_object) {
    return free_variables[is_object].empty() ? variables++ : free_variables[is_object].pop_back_val();
}

void CodeBuilder::free_variable(IrReg reg, bool is_object) {
    free_variables[is_object].push_back(reg);
}

IrReg CodeBuilder::new_private_variable(bool is_object) {
    if (!is_object)
        private_scalars.push_back(variables);
    return variables++;
}

// A label inside an expression that is never evaluated has no place. Jumps to it lead to a stop.
void CodeBuilder::resolve_labels() {
    uint32_t stop = tables.blocks.count - first_block;
    bool needs_stop = false;
    for (uint32_t i = first_edge; i < tables.edges.count; i++) {
        uint32_t &target = tables.edges.at[i].block;
        target = std::min(labels[target].block, stop);
        needs_stop |= target == stop;
    }
    if (needs_stop) {
        open_block();
        end_block(IR_STOP, 0);
    }
}

void CodeBuilder::number_temporaries() {
    auto number = [&](IrReg reg) {
        return reg >= FIRST_TEMPORARY && reg != IR_NO_REG ? reg - FIRST_TEMPORARY + variables : reg;
    };
    auto number_operand = [&](IrOperand &operand) {
        if (operand.kind == IR_REGISTER)
            operand = in_register(number(operand.value));
    };
    for (uint32_t i = first_instr; i < tables.instrs.count; i++) {
        IrInstr &instr = tables.instrs.at[i];
        instr.dst = number(instr.dst);
        number_operand(instr.a);
        number_operand(instr.b);
    }
    for (uint32_t i = first_arg; i < tables.args.count; i++)
        number_operand(tables.args.at[i].value);
}

void CodeBuilder::clear_private_variables() {
    uint32_t end = tables.instrs.count;
    IrSpanId span = tables.instrs.at[first_instr].span;
    open_block();
    for (IrReg reg : private_scalars)
        add(IR_MOVE, span).dst = reg;
    is_open = false;
    std::rotate(tables.instrs.at + first_instr, tables.instrs.at + end,
                tables.instrs.at + tables.instrs.count);
    tables.blocks.at[first_block].instrs.count += private_scalars.size();
    for (uint32_t i = first_block + 1; i < tables.blocks.count; i++)
        tables.blocks.at[i].instrs.first += private_scalars.size();
}

void CodeBuilder::finish(IrFunction &function) {
    resolve_labels();
    number_temporaries();
    clear_private_variables();
    function.blocks = {first_block, tables.blocks.count - first_block};
    function.instrs = {first_instr, tables.instrs.count - first_instr};
    function.variables = variables;
    function.registers = variables + most_temporaries;
}

} // namespace capstate
