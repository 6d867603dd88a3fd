// All that the store needs of a Program, which stays opaque to it.
#pragma once
#include "analysis/program/types/importer.h"
#include "analysis/program/types/program_types.h"

typedef struct PersistUnit {
    const char *source; // as in the IR
    const char *name;   // the source, with "#2" and so on for its further compiles once the program has run
    uint64_t checksum, variant;
} PersistUnit;

// Running a program sorts its units, and drops those that repeat another.
uint32_t persist_unit_count(const Program *program);
PersistUnit persist_unit(const Program *program, uint32_t index);
const ProgramOptions *persist_options(const Program *program);

// For what must last until program_free.
Arena *persist_arena(Program *program);
void persist_keep_image(Program *program, void *image); // takes over a block from malloc

// Before the run: offers it the results in a unit's record, which must last. False if that is malformed.
bool persist_recall(Program *program, Wire record);
// After the run: appends a unit's record, and lists the marks that find it, sorted and each once.
void persist_write_unit(const Program *program, uint32_t index, Buffer *record, MarkList *marks);

// A report with no errors. It reads back with every function counted as reused.
void persist_write_report(const ProgramReport *report, Buffer *record);
const ProgramReport *persist_read_report(Wire record, Arena *arena); // NULL if it is malformed

// In place of program_run, for a program of one unit, which takes the name 'name'. Both ask the importer,
// from the calling thread alone; the second only for the units that its notes lead to.
void persist_link_with_imports(Program *program, const char *name, const Importer *importer);
const ProgramReport *persist_solve_with_imports(Program *program);
