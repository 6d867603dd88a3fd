#include "analysis/program/program.h"

#include <stdlib.h>

#include "analysis/contracts/catalog/bindings.h"
#include "analysis/program/data/units.h"
#include "analysis/program/stages.h"

Program *program_new(const ProgramOptions *options) {
    Program *program = memory_zeroed(1, sizeof *program);
    program->options = *options;
    program->worker_count = options->jobs ? options->jobs : 1;
    program->workers = memory_zeroed(program->worker_count, sizeof(Worker));
    for (uint32_t i = 0; i < program->worker_count; i++)
        program->workers[i].program = program;
    pthread_mutex_init(&program->lock, NULL);
    return program;
}

void program_add(Program *program, const ProgramUnit *unit) {
    VEC_PUSH(program->units, units_new(unit));
    program->report.stats.units++;
}

const ProgramReport *program_run(Program *program) {
    stages_link(program);
    return stages_solve(program);
}

void program_free(Program *program) {
    if (!program)
        return;
    for (uint32_t i = 0; i < program->units.count; i++)
        units_free(program->units.at[i]);
    for (uint32_t i = 0; i < program->late_units.count; i++)
        units_free(program->late_units.at[i]);
    for (uint32_t i = 0; i < program->externals.count; i++) {
        free(program->externals.at[i]->definitions.at);
        free(program->externals.at[i]->annotated.at);
    }
    for (uint32_t i = 0; i < program->worker_count; i++)
        arena_free(&program->workers[i].arena);
    for (uint32_t i = 0; i < program->images.count; i++)
        free(program->images.at[i]);
    free(program->images.at);
    free(program->units.at);
    free(program->late_units.at);
    free(program->functions.at);
    free(program->externals.at);
    free(program->workers);
    table_free(&program->external_named);
    table_free(&program->call_targets);
    table_free(&program->marks);
    table_free(&program->solutions);
    table_free(&program->recalled);
    pthread_mutex_destroy(&program->lock);
    arena_free(&program->arena);
    free(program);
}

void program_print_model(Program *program, const ProgramSummary *summary, Buffer *out) {
    Unit *unit = summary->symbol->unit;
    IrSymbolId id = symbol_id(summary->symbol);
    if (!unit->bindings)
        unit->bindings = units_new_bindings(program, unit, &unit->arena);
    bindings_print_model(unit->bindings, out, units_global_name(unit, id), id, summary->contract);
}

void program_state_graph(Program *program, const char *type, StateGraph *graph) {
    for (uint32_t u = 0; u <= program->units.count; u++) {
        Arena arena = {0};
        Bindings *bindings = u < program->units.count
                                 ? units_new_bindings(program, program->units.at[u], &arena)
                                 : bindings_create(program->options.models, NULL, (SymbolNamer){0}, &arena);
        graph_add(graph, bindings, type);
        bindings_free(bindings);
        arena_free(&arena);
    }
}
