// Assembles a Contract piece by piece.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/contracts/contract.h"

enum {
    BUILDER_MAX_GROUPS = 255,
    BUILDER_MAX_ITEMS = 4096
};

typedef struct ContractBuilder {
    uint32_t flags;
    uint64_t named;
    bool overflowed; // a limit above was reached, and what came after it was left out
    VEC(Atom) parameters;
    VEC(Path) paths;
    VEC(Condition) conditions;
    VEC(Group) groups;
    VEC(Clause) clauses;
    VEC(PathId) arguments;
} ContractBuilder;

void builder_start(ContractBuilder *builder);
// Starts with all that 'base' has, under the same indices.
void builder_start_from(ContractBuilder *builder, const Contract *base);

// Paths that differ only in a member's name are one path.
PathId builder_path(ContractBuilder *builder, Path path);
uint8_t builder_group(ContractBuilder *builder, GroupKind kind, const Condition *conditions, uint32_t count);
void builder_clause(ContractBuilder *builder, Clause clause);

// Both release the builder. The contract lives in 'arena'.
const Contract *builder_finish(ContractBuilder *builder, Arena *arena);
void builder_discard(ContractBuilder *builder);
