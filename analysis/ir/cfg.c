// A function's control-flow graph: the order of its blocks, its loops, and which registers are live at each.
//
// The order is reverse postorder, from one depth-first search. Liveness is the usual backward fixed point; it
// ends because the sets only grow.
#include "analysis/ir/cfg.h"

#include <string.h>

typedef struct Visit {
    uint32_t block, done;
} Visit;

// Later blocks are searched first, so that they come last in the order.
static uint32_t next_successor(const Cfg *cfg, Visit *visit) {
    const IrBlock *block = cfg_block(cfg, visit->block);
    const IrEdge *edges = &cfg->unit->edges[block->edges.first];
    uint32_t count = block->edges.count;
    uint32_t step = visit->done++;
    return edges[count == 2 && edges[0].block > edges[1].block ? step : count - 1 - step].block;
}

static void order_blocks(Cfg *cfg, Arena *arena) {
    enum {
        UNSEEN,
        OPEN,
        CLOSED
    };
    uint32_t total = cfg->function->blocks.count;
    uint8_t *seen = arena_alloc(arena, total);
    Visit *stack = arena_alloc(arena, total * sizeof *stack);
    uint32_t *order = arena_alloc(arena, total * sizeof *order);
    uint32_t depth = 1;
    seen[0] = OPEN;
    while (depth) {
        Visit *visit = &stack[depth - 1];
        if (visit->done == cfg_block(cfg, visit->block)->edges.count) {
            seen[visit->block] = CLOSED;
            order[total - ++cfg->count] = visit->block;
            depth--;
            continue;
        }
        uint32_t next = next_successor(cfg, visit);
        cfg->nodes[next].predecessors++;
        cfg->nodes[next].is_loop_head |= seen[next] == OPEN;
        cfg->has_loops |= seen[next] == OPEN;
        if (seen[next] == UNSEEN) {
            seen[next] = OPEN;
            stack[depth++] = (Visit){next, 0};
        }
    }
    cfg->order = order + total - cfg->count;
    for (uint32_t rank = 0; rank < cfg->count; rank++)
        cfg->nodes[cfg->order[rank]].rank = rank;
    for (uint32_t rank = 0; cfg->has_loops && rank < cfg->count; rank++) {
        IrSlice edges = cfg_block(cfg, cfg->order[rank])->edges;
        for (uint32_t i = 0; i < edges.count; i++)
            cfg->nodes[cfg->unit->edges[edges.first + i].block].last_rank = rank;
    }
}

static void read_operand(uint64_t *live, IrOperand operand) {
    if (operand.kind == IR_REGISTER)
        bit_set(live, (uint32_t)operand.value);
}

static void step_back(const Cfg *cfg, const IrInstr *instr, uint64_t *live) {
    const IrUnit *unit = cfg->unit;
    bool is_dead = instr->dst != IR_NO_REG && !bit_test(live, instr->dst);
    uint32_t index = (uint32_t)(instr - &unit->instrs[cfg->function->instrs.first]);
    if (instr->op == IR_CALL)
        (is_dead ? bit_set : bit_clear)(cfg->unread, index);
    if (is_dead && instr->op == IR_MOVE && index && instr[-1].op == IR_CALL && !(instr->flags & IR_POINTER))
        return;
    if (instr->dst != IR_NO_REG)
        bit_clear(live, instr->dst);
    read_operand(live, instr->a);
    read_operand(live, instr->b);
    if (instr->op == IR_LOCAL)
        bit_set(live, (uint32_t)instr->number);
    if (instr->op == IR_SCOPE_END)
        bit_clear(live, (uint32_t)instr->number);
    if (instr->op != IR_CALL)
        return;
    IrSlice args = unit->calls[instr->number].args;
    for (uint32_t i = 0; i < args.count; i++)
        read_operand(live, unit->args[args.first + i].value);
}

void cfg_live_before(const Cfg *cfg, uint32_t block, uint32_t position, uint64_t *live) {
    const IrBlock *own = cfg_block(cfg, block);
    memset(live, 0, cfg->words * sizeof *live);
    for (uint32_t i = 0; i < own->edges.count; i++) {
        const uint64_t *after = cfg_live(cfg, cfg->unit->edges[own->edges.first + i].block);
        for (uint32_t word = 0; word < cfg->words; word++)
            live[word] |= after[word];
    }
    for (uint32_t i = own->instrs.count; i-- > position;)
        step_back(cfg, &cfg->unit->instrs[own->instrs.first + i], live);
}

static void find_live(Cfg *cfg, Arena *arena) {
    size_t size = cfg->words * sizeof(uint64_t);
    cfg->live = arena_alloc(arena, cfg->count * size);
    uint64_t *live = arena_alloc(arena, size);
    for (bool again = true; again;) {
        again = false;
        for (uint32_t rank = cfg->count; rank-- > 0;) {
            uint64_t *known = &cfg->live[(size_t)rank * cfg->words];
            cfg_live_before(cfg, cfg->order[rank], 0, live);
            again |= cfg->nodes[cfg->order[rank]].is_loop_head && memcmp(known, live, size) != 0;
            memcpy(known, live, size);
        }
    }
}

static bool is_one(IrOperand operand) {
    return operand.kind == IR_INTEGER && operand.value == 1;
}

static bool adds_one(const IrInstr *instr, IrReg counter) {
    return instr->op == IR_BINARY && instr->detail == IR_ADD &&
           ((ir_is_register(instr->a, counter) && is_one(instr->b)) ||
            (is_one(instr->a) && ir_is_register(instr->b, counter)));
}

static bool may_shrink(const IrInstr *instr) {
    bool grows = instr->detail == IR_ADD || instr->detail == IR_MUL || instr->detail == IR_SHL;
    return instr->op != IR_BINARY || !grows || (instr->a.kind == IR_INTEGER && instr->a.value <= 0) ||
           (instr->b.kind == IR_INTEGER && instr->b.value <= 0);
}

static void find_counters(Cfg *cfg, Arena *arena) {
    size_t size = cfg->words * sizeof(uint64_t);
    cfg->counters = arena_alloc(arena, size);
    cfg->steppers = arena_alloc(arena, size);
    cfg->shrinkers = arena_alloc(arena, size);
    uint64_t *others = arena_alloc(arena, size);
    const IrInstr *instrs = &cfg->unit->instrs[cfg->function->instrs.first];
    for (uint32_t i = 0; i < cfg->function->instrs.count; i++) {
        const IrInstr *source = &instrs[i];
        if (source->op == IR_MOVE && i && source->a.kind == IR_REGISTER &&
            source[-1].dst == (IrReg)source->a.value)
            source--;
        if (((source->op != IR_BINARY || ir_is_comparison(source->detail)) && source->op != IR_NARROW) ||
            instrs[i].dst == IR_NO_REG)
            continue;
        bit_set(cfg->counters, instrs[i].dst);
        if (may_shrink(source))
            bit_set(cfg->shrinkers, instrs[i].dst);
        bit_set(adds_one(source, instrs[i].dst) ? cfg->steppers : others, instrs[i].dst);
    }
    for (uint32_t word = 0; word < cfg->words; word++)
        cfg->steppers[word] &= ~others[word];
}

static bool only_compares(const Cfg *cfg, const IrBlock *block) {
    const IrInstr *first = &cfg->unit->instrs[block->instrs.first];
    const IrInstr *last = first + block->instrs.count - 1;
    if (last == first || last->op != IR_BRANCH || last[-1].op != IR_BINARY ||
        !ir_is_comparison(last[-1].detail))
        return false;
    for (const IrInstr *instr = first; instr != last; instr++)
        if ((instr->op != IR_BINARY && instr->op != IR_LOAD) || instr->dst < cfg->function->variables ||
            (instr->flags & IR_VOLATILE))
            return false;
    return cfg_has(cfg->counters, last[-1].a) || cfg_has(cfg->counters, last[-1].b);
}

static void find_counting_heads(Cfg *cfg) {
    for (uint32_t rank = 1; rank < cfg->count; rank++) {
        CfgNode *head = &cfg->nodes[cfg->order[rank]];
        const IrBlock *block = cfg_block(cfg, cfg->order[rank]);
        if (!head->is_loop_head || !only_compares(cfg, block))
            continue;
        const IrEdge *edges = &cfg->unit->edges[block->edges.first];
        CfgNode *after = &cfg->nodes[edges[1].block];
        head->is_counting_head = after->rank > head->last_rank && !after->is_loop_head &&
                                 cfg->nodes[edges[0].block].rank <= head->last_rank;
        after->ends_counting |= head->is_counting_head;
    }
}

void cfg_build(Cfg *cfg, const IrUnit *unit, const IrFunction *function, Arena *arena) {
    *cfg = (Cfg){.unit = unit, .function = function, .words = (function->registers + 1) / 64 + 1};
    cfg->nodes = arena_alloc(arena, function->blocks.count * sizeof *cfg->nodes);
    cfg->unread = arena_alloc(arena, (function->instrs.count / 64 + 1) * sizeof(uint64_t));
    order_blocks(cfg, arena);
    find_live(cfg, arena);
    find_counters(cfg, arena);
    find_counting_heads(cfg);
}

uint32_t cfg_block_of(const Cfg *cfg, uint32_t instr) {
    uint32_t low = 0;
    uint32_t high = cfg->function->blocks.count;
    while (high - low > 1) {
        uint32_t middle = (low + high) / 2;
        if (cfg_block(cfg, middle)->instrs.first <= cfg->function->instrs.first + instr)
            low = middle;
        else
            high = middle;
    }
    return low;
}

bool cfg_is_in_loop(const Cfg *cfg, uint32_t instr) {
    uint32_t rank = cfg->nodes[cfg_block_of(cfg, instr)].rank;
    for (uint32_t head = 0; cfg->has_loops && head <= rank && head < cfg->count; head++) {
        const CfgNode *node = &cfg->nodes[cfg->order[head]];
        if (node->is_loop_head && node->last_rank >= rank)
            return true;
    }
    return false;
}
