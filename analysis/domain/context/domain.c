// What all the states of one pass over a function share. Each operation of the domain takes it.
//
// The domain knows neither the checkers nor the engine, and reports nothing. What it loses, it leaves in
// 'precision'.
#include "analysis/domain/context/domain.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

void domain_start(Domain *domain, const FlowTask *task, const Cfg *cfg, StatePool *pool, Arena *arena) {
    size_t set_size = (task->function->instrs.count / 64 + 1) * sizeof(uint64_t);
    *domain = (Domain){.task = task,
                       .unit = task->unit,
                       .instrs = &task->unit->instrs[task->function->instrs.first],
                       .cfg = cfg,
                       .arena = arena,
                       .pool = pool,
                       .own_frame = {.task = task, .cfg = cfg},
                       .at = {.frame = &domain->own_frame, .subject = ""},
                       .released = arena_alloc(arena, set_size),
                       .lent = arena_alloc(arena, set_size),
                       .precision.doubted = arena_alloc(arena, set_size)};
    access_path_table_start(&domain->access_paths, task);
}

void domain_start_body(Domain *domain, Pass pass) {
    const FlowTask *task = domain->task;
    const IrSymbol *symbol = &task->unit->symbols[task->function->symbol];
    const IrType *type = ir_type(task->unit, symbol->type);
    domain->pass = pass;
    domain->declared = task->declared && !(task->declared->flags & CONTRACT_TRUSTED) ? task->declared : NULL;
    domain->is_main =
        !strcmp(ir_string(task->unit, symbol->name), "main") && !(symbol->flags & IR_SYMBOL_STATIC);
    domain->result_type = type->kind == IR_TYPE_FUNCTION ? type->target : 0;
    domain->returns_pointer = ir_type(task->unit, domain->result_type)->kind == IR_TYPE_POINTER;
}

int32_t domain_add_literal(Domain *domain, IrString text) {
    if (domain->unit == domain->task->unit || !text)
        return (int32_t)text;
    VEC_PUSH(domain->literals, domain_text(domain, text));
    return -(int32_t)domain->literals.count;
}

const char *domain_literal(const Domain *domain, int32_t number) {
    return number < 0 ? domain->literals.at[-number - 1] : ir_string(domain->task->unit, (IrString)number);
}

void domain_free(Domain *domain) {
    access_path_table_free(&domain->access_paths);

    free(domain->parameters.at);
    free(domain->literals.at);
    free(domain->kind_names.at);
    free(domain->precision.losses.at);
    free(domain->modref.uses.at);
    free(domain->modref.entries.at);

    free(domain->marks.at);
    free(domain->found.at);
}

uint32_t domain_cell_kind(Domain *domain, Atom name, bool is_in_place) {
    uint32_t index = 0;
    while (index < domain->kind_names.count && domain->kind_names.at[index] != name)
        index++;
    if (index == domain->kind_names.count)
        VEC_PUSH(domain->kind_names, name);
    return CELL_NAMED + 2 * index + is_in_place;
}

Atom domain_cell_kind_name(const Domain *domain, uint32_t cell_kind) {
    assert(cell_kind >= CELL_NAMED && (cell_kind - CELL_NAMED) / 2 < domain->kind_names.count);
    return domain->kind_names.at[(cell_kind - CELL_NAMED) / 2];
}

uint32_t *domain_marks(Domain *domain, const State *state) {
    VEC_RESERVE(domain->marks, state->syms.count + 1);
    return memset(domain->marks.at, 0, state->syms.count * sizeof(uint32_t));
}

AccessPathId domain_global(Domain *domain, Atom name) {
    uint32_t count = domain->access_paths.all.count;
    AccessPathId id = access_path_root(&domain->access_paths, PATH_GLOBAL, 0, name);
    if (id == count && strchr(name, '@'))
        domain_path(domain, id)->flags |= INPUT_PRIVATE;
    return id;
}
