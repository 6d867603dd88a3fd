#include <stdlib.h>

#include "analysis/program/linked.h"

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

void program_link(Program *program) {
    units_sort(program);
    workers_for_units(program, units_bind);
    link_program(program);
    slots_link(program);
    reentrant_link(program);
    workers_for_units(program, depend_scan);
}

const ProgramReport *program_solve(Program *program) {
    schedule_solve(program);
    confirmation_run(program);
    render_report(program);
    return &program->report;
}

const ProgramReport *program_run(Program *program) {
    program_link(program);
    return program_solve(program);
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
    table_free(&program->slots);
    table_free(&program->marks);
    table_free(&program->solutions);
    table_free(&program->recalled);
    pthread_mutex_destroy(&program->lock);
    arena_free(&program->arena);
    free(program);
}
