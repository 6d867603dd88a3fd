#include "analysis/flow/graph.h"

#include <string.h>

typedef struct Visit {
    uint32_t block, done;
} Visit;

// Later blocks are searched first, so that they come last in the order.
static uint32_t next_successor(const Graph *graph, Visit *visit) {
    const IrBlock *block = graph_block(graph, visit->block);
    const IrEdge *edges = &graph->unit->edges[block->edges.first];
    uint32_t count = block->edges.count;
    uint32_t step = visit->done++;
    return edges[count == 2 && edges[0].block > edges[1].block ? step : count - 1 - step].block;
}

static void order_blocks(Graph *graph, Arena *arena) {
    enum {
        UNSEEN,
        OPEN,
        CLOSED
    };
    uint32_t total = graph->function->blocks.count;
    uint8_t *seen = arena_alloc(arena, total);
    Visit *stack = arena_alloc(arena, total * sizeof *stack);
    uint32_t *order = arena_alloc(arena, total * sizeof *order);
    uint32_t depth = 1;
    seen[0] = OPEN;
    while (depth) {
        Visit *visit = &stack[depth - 1];
        if (visit->done == graph_block(graph, visit->block)->edges.count) {
            seen[visit->block] = CLOSED;
            order[total - ++graph->count] = visit->block;
            depth--;
            continue;
        }
        uint32_t next = next_successor(graph, visit);
        graph->nodes[next].predecessors++;
        graph->nodes[next].is_loop_head |= seen[next] == OPEN;
        graph->has_loops |= seen[next] == OPEN;
        if (seen[next] == UNSEEN) {
            seen[next] = OPEN;
            stack[depth++] = (Visit){next, 0};
        }
    }
    graph->order = order + total - graph->count;
    for (uint32_t rank = 0; rank < graph->count; rank++)
        graph->nodes[graph->order[rank]].rank = rank;
    for (uint32_t rank = 0; graph->has_loops && rank < graph->count; rank++) {
        IrSlice edges = graph_block(graph, graph->order[rank])->edges;
        for (uint32_t i = 0; i < edges.count; i++)
            graph->nodes[graph->unit->edges[edges.first + i].block].last_rank = rank;
    }
}

static void read_operand(uint64_t *live, IrOperand operand) {
    if (operand.kind == IR_REGISTER)
        bit_set(live, (uint32_t)operand.value);
}

static void step_back(const Graph *graph, const IrInstr *instr, uint64_t *live) {
    const IrUnit *unit = graph->unit;
    bool is_dead = instr->dst != IR_NO_REG && !bit_test(live, instr->dst);
    uint32_t index = (uint32_t)(instr - &unit->instrs[graph->function->instrs.first]);
    if (instr->op == IR_CALL)
        (is_dead ? bit_set : bit_clear)(graph->unread, index);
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

void graph_live_before(const Graph *graph, uint32_t block, uint32_t position, uint64_t *live) {
    const IrBlock *own = graph_block(graph, block);
    memset(live, 0, graph->words * sizeof *live);
    for (uint32_t i = 0; i < own->edges.count; i++) {
        const uint64_t *after = graph_live(graph, graph->unit->edges[own->edges.first + i].block);
        for (uint32_t word = 0; word < graph->words; word++)
            live[word] |= after[word];
    }
    for (uint32_t i = own->instrs.count; i-- > position;)
        step_back(graph, &graph->unit->instrs[own->instrs.first + i], live);
}

static void find_live(Graph *graph, Arena *arena) {
    size_t size = graph->words * sizeof(uint64_t);
    graph->live = arena_alloc(arena, graph->count * size);
    uint64_t *live = arena_alloc(arena, size);
    for (bool again = true; again;) {
        again = false;
        for (uint32_t rank = graph->count; rank-- > 0;) {
            uint64_t *known = &graph->live[(size_t)rank * graph->words];
            graph_live_before(graph, graph->order[rank], 0, live);
            again |= graph->nodes[graph->order[rank]].is_loop_head && memcmp(known, live, size) != 0;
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

static void find_counters(Graph *graph, Arena *arena) {
    size_t size = graph->words * sizeof(uint64_t);
    graph->counters = arena_alloc(arena, size);
    graph->steppers = arena_alloc(arena, size);
    graph->shrinkers = arena_alloc(arena, size);
    uint64_t *others = arena_alloc(arena, size);
    const IrInstr *instrs = &graph->unit->instrs[graph->function->instrs.first];
    for (uint32_t i = 0; i < graph->function->instrs.count; i++) {
        const IrInstr *source = &instrs[i];
        if (source->op == IR_MOVE && i && source->a.kind == IR_REGISTER &&
            source[-1].dst == (IrReg)source->a.value)
            source--;
        if (((source->op != IR_BINARY || source->detail <= IR_GE) && source->op != IR_NARROW) ||
            instrs[i].dst == IR_NO_REG)
            continue;
        bit_set(graph->counters, instrs[i].dst);
        if (may_shrink(source))
            bit_set(graph->shrinkers, instrs[i].dst);
        bit_set(adds_one(source, instrs[i].dst) ? graph->steppers : others, instrs[i].dst);
    }
    for (uint32_t word = 0; word < graph->words; word++)
        graph->steppers[word] &= ~others[word];
}

static bool only_compares(const Graph *graph, const IrBlock *block) {
    const IrInstr *first = &graph->unit->instrs[block->instrs.first];
    const IrInstr *last = first + block->instrs.count - 1;
    if (last == first || last->op != IR_BRANCH || last[-1].op != IR_BINARY || last[-1].detail > IR_GE)
        return false;
    for (const IrInstr *instr = first; instr != last; instr++)
        if ((instr->op != IR_BINARY && instr->op != IR_LOAD) || instr->dst < graph->function->variables ||
            (instr->flags & IR_VOLATILE))
            return false;
    return graph_has(graph->counters, last[-1].a) || graph_has(graph->counters, last[-1].b);
}

static void find_counting_heads(Graph *graph) {
    for (uint32_t rank = 1; rank < graph->count; rank++) {
        Node *head = &graph->nodes[graph->order[rank]];
        const IrBlock *block = graph_block(graph, graph->order[rank]);
        if (!head->is_loop_head || !only_compares(graph, block))
            continue;
        const IrEdge *edges = &graph->unit->edges[block->edges.first];
        Node *after = &graph->nodes[edges[1].block];
        head->is_counting_head = after->rank > head->last_rank && !after->is_loop_head &&
                                 graph->nodes[edges[0].block].rank <= head->last_rank;
        after->ends_counting |= head->is_counting_head;
    }
}

void graph_build(Graph *graph, const IrUnit *unit, const IrFunction *function, Arena *arena) {
    *graph = (Graph){.unit = unit, .function = function, .words = (function->registers + 1) / 64 + 1};
    graph->nodes = arena_alloc(arena, function->blocks.count * sizeof *graph->nodes);
    graph->unread = arena_alloc(arena, (function->instrs.count / 64 + 1) * sizeof(uint64_t));
    order_blocks(graph, arena);
    find_live(graph, arena);
    find_counters(graph, arena);
    find_counting_heads(graph);
}

uint32_t graph_block_of(const Graph *graph, uint32_t instr) {
    uint32_t low = 0;
    uint32_t high = graph->function->blocks.count;
    while (high - low > 1) {
        uint32_t middle = (low + high) / 2;
        if (graph_block(graph, middle)->instrs.first <= graph->function->instrs.first + instr)
            low = middle;
        else
            high = middle;
    }
    return low;
}

bool graph_is_in_loop(const Graph *graph, uint32_t instr) {
    uint32_t rank = graph->nodes[graph_block_of(graph, instr)].rank;
    for (uint32_t head = 0; graph->has_loops && head <= rank && head < graph->count; head++) {
        const Node *node = &graph->nodes[graph->order[head]];
        if (node->is_loop_head && node->last_rank >= rank)
            return true;
    }
    return false;
}
