// Gets the IR of all that a plan names: from .ir files, from the store, or else from Clang.
#pragma once
#include "cli/compiler/clang_driver.h"
#include "cli/compiler/frontend.h"
#include "cli/project/plan.h"
#include "cli/support/atom_set.h"

typedef struct Harvest {
    const Frontend *frontend;
    Store *store;
    Driver driver;
    struct HarvestSource *sources; // one for each compile
    uint32_t source_count;
    VEC(Buffer) ir_files;
    VEC(ProgramUnit) extracted;
    uint32_t parsed, reused;
} Harvest;

// After this each unit's checksum is known, but those from the store have not been read.
// A .ir file that cannot be used joins the plan's failures.
void harvest_gather(Harvest *harvest, Plan *plan, const Models *models);
void harvest_read_stored(Harvest *harvest);

const Parse *harvest_parse(const Harvest *harvest, uint32_t compile); // by its index in the plan

// The caller releases the array.
ProgramUnit *harvest_list(const Harvest *harvest, uint32_t *count);

// The real paths of the files that the compiles read, also those that failed.
AtomSet harvest_list_read(const Harvest *harvest);

// Appends the inputs (analysis/ir/inputs.h) of a compile that did not fail.
void harvest_list_inputs(const Harvest *harvest, uint32_t compile, Buffer *list);

void harvest_free(Harvest *harvest); // after the store is closed
