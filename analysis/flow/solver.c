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
                       .doubted = arena_alloc(arena, set_size)};
    solver->own_frame = (Frame){.task = task, .graph = graph};
    solver->frame = &solver->own_frame;
    origins_start(&solver->origins, task);
}

void solver_start_body(Solver *solver, Pass pass) {
    const FlowTask *task = solver->task;
    const IrSymbol *symbol = &task->unit->symbols[task->function->symbol];
    const IrType *type = ir_type(task->unit, symbol->type);
    solver->pass = pass;
    solver->declared = task->declared && !(task->declared->flags & CONTRACT_TRUSTED) ? task->declared : NULL;
    solver->is_main =
        !strcmp(ir_string(task->unit, symbol->name), "main") && !(symbol->flags & IR_SYMBOL_STATIC);
    solver->result_type = type->kind == IR_TYPE_FUNCTION ? type->target : 0;
    solver->returns_pointer = ir_type(task->unit, solver->result_type)->kind == IR_TYPE_POINTER;
}

void solver_stand_at(Solver *solver, uint32_t instr) {
    solver->instr = instr;
    if (!solver->frame->caller)
        solver->place.instr = instr;
    solver->place.argument = 0;
    solver->witness = (Witness){instr + 1, 0, 0};
    solver->subject = solver_text(solver, solver_running(solver)->text);
    solver->path = 0;
    solver->about = 0;
    solver->call = NULL;
    solver->steps++;
}

int32_t solver_add_literal(Solver *solver, IrString text) {
    if (solver->unit == solver->task->unit || !text)
        return (int32_t)text;
    VEC_PUSH(solver->literals, solver_text(solver, text));
    return -(int32_t)solver->literals.count;
}

const char *solver_literal(const Solver *solver, int32_t number) {
    return number < 0 ? solver->literals.at[-number - 1] : ir_string(solver->task->unit, (IrString)number);
}

void solver_free(Solver *solver) {
    for (uint32_t i = 0; i < solver->lock_exits.count; i++)
        state_drop(solver->pool, solver->lock_exits.at[i].state);
    state_drop_all(solver->pool, &solver->outcomes);
    origins_free(&solver->origins);
    join_space_free(solver->join_space);
    free(solver->parameters.at);
    free(solver->literals.at);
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
