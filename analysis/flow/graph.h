// The order in which a function's blocks are solved, and which registers are live at each.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/ir/ir.h"

typedef struct Node {
    uint32_t rank; // in reverse postorder, with a loop's body ahead of what follows the loop
    uint32_t predecessors;
    uint32_t last_rank; // of a block that jumps back to it
    uint32_t inert_end; // the rank at which the inert branch that ends the block is over, or 0
    bool is_inert;
    bool is_loop_head;
    bool is_counting_head; // of a loop, and it does nothing but compare two numbers to stay or leave
    bool ends_counting;    // such a head leaves to it
} Node;

typedef struct Graph {
    const IrUnit *unit;
    const IrFunction *function;
    Node *nodes;     // by block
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
} Graph;

void graph_build(Graph *graph, const IrUnit *unit, const IrFunction *function, Arena *arena);

static inline const IrBlock *graph_block(const Graph *graph, uint32_t block) {
    return &graph->unit->blocks[graph->function->blocks.first + block];
}

static inline bool graph_returns(const Graph *graph, uint32_t block) {
    IrSlice instrs = graph_block(graph, block)->instrs;
    return graph->unit->instrs[instrs.first + instrs.count - 1].op == IR_RETURN;
}

static inline const uint64_t *graph_live(const Graph *graph, uint32_t block) {
    return &graph->live[(size_t)graph->nodes[block].rank * graph->words];
}

// The registers that are live before the instruction at 'position' in the block.
void graph_live_before(const Graph *graph, uint32_t block, uint32_t position, uint64_t *live);

// The block that holds the function's instruction number 'instr'.
uint32_t graph_block_of(const Graph *graph, uint32_t instr);
bool graph_is_in_loop(const Graph *graph, uint32_t instr);

static inline bool bit_test(const uint64_t *set, uint32_t index) {
    return (set[index / 64] >> (index % 64)) & 1;
}

static inline void bit_set(uint64_t *set, uint32_t index) {
    set[index / 64] |= (uint64_t)1 << (index % 64);
}

static inline void bit_clear(uint64_t *set, uint32_t index) {
    set[index / 64] &= ~((uint64_t)1 << (index % 64));
}

static inline bool graph_has(const uint64_t *registers, IrOperand operand) {
    return operand.kind == IR_REGISTER && bit_test(registers, (uint32_t)operand.value);
}
