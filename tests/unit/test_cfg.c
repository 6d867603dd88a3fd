// Holds the order of blocks and the live registers against a plain search, on seeded random functions.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "analysis/base/hash.h"
#include "analysis/ir/cfg.h"

enum {
    ROUNDS = 3000,
    BLOCKS = 10,
    MAX_EDGES = 3,
    REGISTERS = 4,
    STRIDE = 43, // between the registers in use, so that they fill several words
    SKIPPED = 5  // instructions of some other function
};

// Each block is one move, and a jump that reads nothing.
typedef struct Sample {
    IrInstr instrs[SKIPPED + 2 * BLOCKS];
    IrEdge edges[MAX_EDGES * BLOCKS];
    IrBlock blocks[BLOCKS];
    IrFunction function;
    IrUnit unit;
    Arena arena;
    Cfg cfg;
} Sample;

static uint32_t pick(uint64_t *seed, uint32_t count) {
    *seed = hash_mix(*seed, 1);
    return (uint32_t)(*seed % count);
}

static void build(Sample *sample, uint64_t seed) {
    *sample = (Sample){.function = {.blocks = {0, BLOCKS},
                                    .instrs = {SKIPPED, 2 * BLOCKS},
                                    .registers = (REGISTERS - 1) * STRIDE + 1}};
    for (uint32_t block = 0; block < BLOCKS; block++) {
        uint32_t first = SKIPPED + 2 * block;
        uint32_t edges = pick(&seed, MAX_EDGES + 1);
        IrOperand source = {IR_REGISTER, (int32_t)(pick(&seed, REGISTERS) * STRIDE)};
        sample->instrs[first] = (IrInstr){.op = IR_MOVE, .dst = pick(&seed, REGISTERS) * STRIDE, .a = source};
        sample->instrs[first + 1] = (IrInstr){.op = edges ? IR_CHOOSE : IR_STOP, .dst = IR_NO_REG};
        sample->blocks[block] = (IrBlock){{first, 2}, {MAX_EDGES * block, edges}};
        for (uint32_t i = 0; i < edges; i++)
            sample->edges[MAX_EDGES * block + i].block = pick(&seed, BLOCKS);
    }
    sample->unit = (IrUnit){.instrs = sample->instrs, .edges = sample->edges, .blocks = sample->blocks};
    cfg_build(&sample->cfg, &sample->unit, &sample->function, &sample->arena);
}

static uint32_t successor(const Sample *sample, uint32_t block, uint32_t edge) {
    return sample->edges[MAX_EDGES * block + edge].block;
}

// Adds to 'seen' the blocks that can be entered from this one, without going past a write of 'reg'.
static uint32_t reach(const Sample *sample, uint32_t block, IrReg reg, uint32_t seen) {
    if ((seen >> block) & 1)
        return seen;
    seen |= 1U << block;
    bool is_written = sample->instrs[SKIPPED + 2 * block].dst == reg;
    for (uint32_t i = 0; !is_written && i < sample->blocks[block].edges.count; i++)
        seen = reach(sample, successor(sample, block, i), reg, seen);
    return seen;
}

static bool is_live(const Sample *sample, uint32_t from, IrReg reg) {
    uint32_t seen = reach(sample, from, reg, 0);
    for (uint32_t block = 0; block < BLOCKS; block++)
        if (((seen >> block) & 1) && sample->instrs[SKIPPED + 2 * block].a.value == (int32_t)reg)
            return true;
    return false;
}

static void for_each_sample(void (*check)(const Sample *sample)) {
    for (uint64_t seed = 0; seed < ROUNDS; seed++) {
        Sample sample;
        build(&sample, seed);
        check(&sample);
        arena_free(&sample.arena);
    }
}

static void check_order(const Sample *sample) {
    const Cfg *cfg = &sample->cfg;
    uint32_t listed = 0;
    for (uint32_t rank = 0; rank < cfg->count; rank++) {
        assert_int_equal(cfg->nodes[cfg->order[rank]].rank, rank);
        listed |= 1U << cfg->order[rank];
    }
    assert_int_equal(cfg->order[0], 0);
    assert_int_equal(listed, reach(sample, 0, IR_NO_REG, 0));
}

static void the_order_has_each_reachable_block_once(void **state) {
    (void)state;
    for_each_sample(check_order);
}

static void check_edges(const Sample *sample) {
    const Cfg *cfg = &sample->cfg;
    CfgNode expected[BLOCKS] = {0};
    for (uint32_t rank = 0; rank < cfg->count; rank++) {
        for (uint32_t i = 0; i < sample->blocks[cfg->order[rank]].edges.count; i++) {
            uint32_t next = successor(sample, cfg->order[rank], i);
            expected[next].predecessors++;
            expected[next].is_loop_head |= cfg->nodes[next].rank <= rank;
        }
    }
    for (uint32_t block = 0; block < BLOCKS; block++) {
        assert_int_equal(cfg->nodes[block].predecessors, expected[block].predecessors);
        assert_int_equal(cfg->nodes[block].is_loop_head, expected[block].is_loop_head);
    }
}

static void loop_heads_are_where_edges_lead_back(void **state) {
    (void)state;
    for_each_sample(check_edges);
}

static void check_live(const Sample *sample) {
    const Cfg *cfg = &sample->cfg;
    for (uint32_t rank = 0; rank < cfg->count; rank++)
        for (IrReg reg = 0; reg < sample->function.registers; reg += STRIDE)
            assert_int_equal(bit_test(cfg_live(cfg, cfg->order[rank]), reg),
                             is_live(sample, cfg->order[rank], reg));
}

static void a_register_is_live_if_some_path_reads_it_first(void **state) {
    (void)state;
    for_each_sample(check_live);
}

static void an_instruction_is_found_in_its_block(void **state) {
    (void)state;
    Sample sample;
    build(&sample, 0);
    for (uint32_t instr = 0; instr < 2 * BLOCKS; instr++)
        assert_int_equal(cfg_block_of(&sample.cfg, instr), instr / 2);
    arena_free(&sample.arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_order_has_each_reachable_block_once),
        cmocka_unit_test(loop_heads_are_where_edges_lead_back),
        cmocka_unit_test(a_register_is_live_if_some_path_reads_it_first),
        cmocka_unit_test(an_instruction_is_found_in_its_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
