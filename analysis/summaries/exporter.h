// The working data of one export, shared by the files of this folder.
#pragma once
#include "analysis/contracts/builder.h"
#include "analysis/domain/context/domain.h"

// A path, with the type of what it points to if that is known.
typedef struct Typed {
    PathId path;
    IrTypeId type;
} Typed;

typedef struct Exporter {
    Domain *domain;
    const States *outcomes;
    ContractBuilder builder;
    VEC(PathId) by_access_path;
    uint8_t group;
    int32_t variable_count;
} Exporter;

typedef struct Conditions {
    Condition at[MAX_CONDITIONS];
    uint32_t count;
} Conditions;

static inline void exporter_add(Exporter *exporter, Clause clause) {
    clause.group = exporter->group;
    if (clause.a)
        builder_clause(&exporter->builder, clause);
}
