// A flag in memory that is tested before an acquisition and again before the release.
//
// A call between the two tests may overwrite it, for all that is known. The program relies on it not to, so a
// path on which the answers differ shows no certain leak.
#include "analysis/flow/walk.h"

enum {
    MAX_BRANCHES_BACK = 8
};

static bool tests_memory(const Solver *solver, const IrInstr *branch) {
    const IrInstr *source = branch - 1;
    while (source > solver->instrs && source->op == IR_BINARY)
        source--;
    return branch > solver->instrs && source->op == IR_LOAD && !(source->flags & IR_VOLATILE);
}

// Without going round a loop.
static bool leads_to(Solver *solver, uint32_t from, uint32_t to) {
    const Graph *graph = solver->graph;
    uint64_t *reached = arena_alloc(solver->arena, (graph->count / 64 + 1) * sizeof *reached);
    bit_set(reached, graph->nodes[from].rank);
    for (uint32_t rank = graph->nodes[from].rank; rank < graph->nodes[to].rank; rank++) {
        IrSlice edges = graph_block(graph, graph->order[rank])->edges;
        for (uint32_t i = 0; bit_test(reached, rank) && i < edges.count; i++)
            bit_set(reached, graph->nodes[solver->unit->edges[edges.first + i].block].rank);
    }
    return bit_test(reached, graph->nodes[to].rank);
}

// The earlier test chose between two ways to this one. An early return on the other answer is no such choice.
static bool contradicts(Solver *solver, const Event *earlier, uint32_t edge) {
    uint32_t here = solver->place.instr;
    if (earlier->kind != EVENT_BRANCH || earlier->place.instr >= here || (uint32_t)earlier->number == edge ||
        solver->instrs[earlier->place.instr].op != IR_BRANCH ||
        solver->instrs[earlier->place.instr].text != solver->instrs[here].text)
        return false;
    const IrBlock *block = graph_block(solver->graph, graph_block_of(solver->graph, earlier->place.instr));
    return leads_to(solver, solver->unit->edges[block->edges.first + edge].block,
                    graph_block_of(solver->graph, here));
}

void retest_take_edge(Solver *solver, State *state, uint32_t edge) {
    const IrInstr *branch = &solver->instrs[solver->place.instr];
    if (solver->pass == PASS_QUICK || branch->op != IR_BRANCH || !branch->text ||
        (branch->flags & IR_IMPLICIT) || !tests_memory(solver, branch))
        return;
    EACH_SYM(id, state) {
        Sym *sym = sym_at(state, id);
        const Event *earlier = (sym->flags & SYM_OWED) && sym->born ? sym->born->before : NULL;
        for (int back = 0; earlier && back < MAX_BRANCHES_BACK; back++, earlier = earlier->before)
            if (contradicts(solver, earlier, edge))
                sym_loosen(sym);
    }
}
