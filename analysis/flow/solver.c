#include "analysis/flow/solver.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/flow/join.h"

void solver_start(Solver *solver, const FlowTask *task, const Graph *graph, StatePool *pool, Arena *arena) {
    size_t set_size = (task->function->instrs.count / 64 + 1) * sizeof(uint64_t);
    *solver = (Solver){.task = task,
                       .unit = task->unit,
                       .instrs = &task->unit->instrs[task->function->instrs.first],
                       .graph = graph,
                       .arena = arena,
                       .pool = pool,
                       .subject = "",
                       .released = arena_alloc(arena, set_size),
                       .doubted = arena_alloc(arena, set_size),
                       .suspects = arena_alloc(arena, set_size)};
    origins_start(&solver->origins, task->unit);
}

void solver_free(Solver *solver) {
    for (uint32_t i = 0; i < solver->lock_exits.count; i++)
        state_drop(solver->pool, solver->lock_exits.at[i].state);
    state_drop_all(solver->pool, &solver->outcomes);
    origins_free(&solver->origins);
    join_space_free(solver->join_space);
    free(solver->parameters.at);
    free(solver->slot_names.at);
    free(solver->drafts.at);
    free(solver->leaks.at);
    free(solver->uses.at);
    free(solver->touches.at);
    free(solver->lock_exits.at);
    free(solver->marks.at);
    free(solver->found.at);
}

uint32_t solver_slot(Solver *solver, Atom name, bool is_life) {
    uint32_t index = 0;
    while (index < solver->slot_names.count && solver->slot_names.at[index] != name)
        index++;
    if (index == solver->slot_names.count)
        VEC_PUSH(solver->slot_names, name);
    return SLOT_NAMED + 2 * index + is_life;
}

Atom solver_slot_name(const Solver *solver, uint32_t slot) {
    return solver->slot_names.at[(slot - SLOT_NAMED) / 2];
}

uint32_t *solver_marks(Solver *solver, const State *state) {
    VEC_RESERVE(solver->marks, state->syms.count + 1);
    return memset(solver->marks.at, 0, state->syms.count * sizeof(uint32_t));
}
