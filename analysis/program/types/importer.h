// How a program of one unit gets the others from an earlier run.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/base/wire.h"
#include "analysis/program/types/program_types.h"

typedef VEC(uint64_t) MarkList;

// All of it must last as long as the program.
typedef struct ImportedUnit {
    ProgramUnit unit;
    const char *name;
    const char *root; // of its relative paths
    Wire record;      // from persist_write_unit
} ImportedUnit;

// Where imports come from. None is the stored self of the unit being checked.
typedef struct Importer {
    void *context;
    bool (*has_mark)(void *context, uint64_t mark);
    // Leaves the ids of the units that published a mark in 'ids'. Returns how many, at most 'room'.
    uint32_t (*find)(void *context, uint64_t mark, uint64_t *ids, uint32_t room);
    // These return false if the unit is gone or out of date.
    bool (*read)(void *context, uint64_t id, ImportedUnit *imported);
    bool (*read_named)(void *context, const char *name, ImportedUnit *imported);
} Importer;
