// The working data of one export, shared by the files of this folder.
#pragma once
#include "analysis/contracts/builder.h"
#include "analysis/flow/solver.h"

enum {
    MAX_CONDITIONS = 12,
    MAX_VARIABLES = 256
};

// A path, with the type of what it points to if that is known.
typedef struct Typed {
    PathId path;
    IrTypeId type;
} Typed;

typedef struct Exporter {
    Solver *solver;
    ContractBuilder builder;
    VEC(PathId) by_origin;
    uint8_t group;
    int32_t variable_count;
} Exporter;

typedef struct Conditions {
    Condition at[MAX_CONDITIONS];
    uint32_t count;
} Conditions;

// naming.c
Typed naming_origin(Exporter *exporter, OriginId id);
Typed naming_load(Exporter *exporter, Typed base, int32_t offset, bool is_pointer, Atom hint);
PathId naming_part(Exporter *exporter, Typed base, int32_t offset); // named even at offset 0
PathId naming_offset(Exporter *exporter, Typed base, int32_t offset);
Typed naming_result(Exporter *exporter);
// Adds conditions that hold for all of the range, as far as there is room.
void naming_range(Conditions *conditions, PathId left, PathId right, const Range *range);

// outcome.c: the clauses of one state in which the function returns.
void outcome_export(Exporter *exporter, State *state, bool says_result_range);

// touches.c: the clauses of the function as a whole.
void touches_export(Exporter *exporter);

static inline void exporter_add(Exporter *exporter, Clause clause) {
    clause.group = exporter->group;
    if (clause.a)
        builder_clause(&exporter->builder, clause);
}
