// A function's control-flow graph: the order of its blocks, its loops, and which registers are live at each.
#pragma once
#include "analysis/base/bit.h"
#include "analysis/base/memory.h"
#include "analysis/ir/ir.h"

typedef struct CfgNode {
    uint32_t rank; // in reverse postorder, with a loop's body ahead of what follows the loop
    uint32_t predecessors;
    uint32_t last_rank; // of a block that jumps back to it
    uint32_t inert_end; // the rank at which the inert branch that ends the block is over, or 0
    bool is_inert;
    bool is_loop_head;
    bool is_counting_head; // of a loop, and it does nothing but compare two numbers to stay or leave
    bool ends_counting;    // such a head leaves to it
} CfgNode;

typedef struct Cfg {
    const IrUnit *unit;
    const IrFunction *function;
    CfgNode *nodes;  // by block
    uint32_t *order; // the blocks that can be reached, by rank
    uint32_t count;
    uint32_t weight; // its instructions, but for those of inert blocks
    bool has_loops;
    uint32_t words;      // in one set of registers
    uint64_t *live;      // a set for each rank
    uint64_t *unread;    // by instruction: calls whose result is at most moved to a dead variable
    uint64_t *steppers;  // the counters that only ever grow by one
    uint64_t *shrinkers; // the counters that some arithmetic may make smaller
    uint64_t *counters;  // the variables that are set to the result of arithmetic
} Cfg;

void cfg_build(Cfg *cfg, const IrUnit *unit, const IrFunction *function, Arena *arena);

static inline const IrBlock *cfg_block(const Cfg *cfg, uint32_t block) {
    return &cfg->unit->blocks[cfg->function->blocks.first + block];
}

static inline const IrInstr *cfg_instr(const Cfg *cfg, uint32_t index) {
    return &cfg->unit->instrs[cfg->function->instrs.first + index];
}

static inline bool cfg_returns(const Cfg *cfg, uint32_t block) {
    IrSlice instrs = cfg_block(cfg, block)->instrs;
    return cfg->unit->instrs[instrs.first + instrs.count - 1].op == IR_RETURN;
}

static inline const uint64_t *cfg_live(const Cfg *cfg, uint32_t block) {
    return &cfg->live[(size_t)cfg->nodes[block].rank * cfg->words];
}

// The registers that are live before the instruction at 'position' in the block.
void cfg_live_before(const Cfg *cfg, uint32_t block, uint32_t position, uint64_t *live);

// The block that holds the function's instruction number 'instr'.
uint32_t cfg_block_of(const Cfg *cfg, uint32_t instr);
bool cfg_is_in_loop(const Cfg *cfg, uint32_t instr);

static inline bool cfg_has(const uint64_t *registers, IrOperand operand) {
    return operand.kind == IR_REGISTER && bit_test(registers, (uint32_t)operand.value);
}
