#include "analysis/program/persist.h"

#include "analysis/program/data/record.h"
#include "analysis/program/data/units.h"
#include "analysis/program/link/imports.h"
#include "analysis/program/stages.h"

uint32_t persist_unit_count(const Program *program) {
    return program->units.count;
}

PersistUnit persist_unit(const Program *program, uint32_t index) {
    const Unit *unit = program->units.at[index];
    return (PersistUnit){ir_string(&unit->ir, unit->ir.source), unit->name, unit->checksum, unit->variant};
}

const ProgramOptions *persist_options(const Program *program) {
    return &program->options;
}

Arena *persist_arena(Program *program) {
    return &program->arena;
}

void persist_keep_image(Program *program, void *image) {
    VEC_PUSH(program->images, image);
}

bool persist_recall(Program *program, Wire record) {
    return record_recall(program, record);
}

void persist_write_unit(const Program *program, uint32_t index, Buffer *record, MarkList *marks) {
    record_write_unit(program->units.at[index], record);
    imports_publish(program->units.at[index], marks);
}

void persist_write_report(const ProgramReport *report, Buffer *record) {
    record_write_report(report, record);
}

const ProgramReport *persist_read_report(Wire record, Arena *arena) {
    return record_read_report(record, arena);
}

void persist_link_with_imports(Program *program, const char *name, const Importer *importer) {
    program->options.jobs = 0; // an importer is for one thread
    units_name(program->units.at[0], name);
    imports_add(program, importer);
    stages_link(program);
}

const ProgramReport *persist_solve_with_imports(Program *program) {
    const ProgramReport *report = stages_solve(program);
    program->importer = NULL;
    return report;
}
