// Gets the IR of all that a plan names: from .ir files, from the store, or else from Clang.
#pragma once
#include "cli/compiler/clang_driver.h"
#include "cli/compiler/frontend.h"
#include "cli/project/plan.h"
#include "cli/support/atom_set.h"

typedef struct IrLoader {
    const Frontend *frontend;
    Store *store;
    ClangDriver driver;
    struct LoadedSource *sources; // one for each compile
    uint32_t source_count;
    VEC(Buffer) ir_files;
    VEC(ProgramUnit) extracted;
    uint32_t parsed, reused;
} IrLoader;

// After this each unit's checksum is known, but those from the store have not been read.
// A .ir file that cannot be used joins the plan's failures.
void ir_loader_load(IrLoader *loader, Plan *plan, const Models *models);
void ir_loader_read_stored(IrLoader *loader);

const Parse *ir_loader_parse(const IrLoader *loader, uint32_t compile); // by its index in the plan

// The caller releases the array.
ProgramUnit *ir_loader_list(const IrLoader *loader, uint32_t *count);

// The real paths of the files that the compiles read, also those that failed.
AtomSet ir_loader_list_read(const IrLoader *loader);

// Appends the inputs (analysis/ir/inputs.h) of a compile that did not fail.
void ir_loader_list_inputs(const IrLoader *loader, uint32_t compile, Buffer *list);

void ir_loader_free(IrLoader *loader); // after the store is closed
