#include "analysis/contracts/print/abridge.h"

#include "analysis/contracts/builder.h"

typedef enum Access {
    ACCESS_NONE,
    ACCESS_READ,
    ACCESS_WRITE,
} Access;

static bool has_fresh(const Contract *contract, const Clause *other) {
    EACH_CLAUSE(clause, contract)
        if (clause->kind == CLAUSE_FRESH && clause->a == other->a && clause->group == other->group)
            return true;
    return false;
}

// Whether the clause is about mere data, which EFFECTS can sum up.
static bool is_detail(const Contract *contract, const Clause *clause) {
    const Path *path = &contract->paths[clause->a];
    if (clause->kind == CLAUSE_SETS || clause->kind == CLAUSE_SAME)
        return has_fresh(contract, clause) ||
               (path->kind == PATH_LOAD && !path->is_pointer && clause->kind == CLAUSE_SETS);
    return clause->kind == CLAUSE_USES || clause->kind == CLAUSE_CHANGES || clause->kind == CLAUSE_FILLS;
}

// The pointer or global through which a detail reads or writes. 0 if that memory is new.
static PathId accessed_object(const Contract *contract, const Clause *clause) {
    PathId id = clause->a;
    if (clause_assigns(clause) || (clause->kind == CLAUSE_CHANGES && !(clause->flags & CLAUSE_WHOLE)))
        id = contract->paths[id].parent;
    while (contract->paths[id].kind == PATH_OFFSET || contract->paths[id].kind == PATH_ELEMENT)
        id = contract->paths[id].parent;
    for (PathId above = id; above; above = contract->paths[above].parent)
        if (contract->paths[above].kind == PATH_NEW || contract->paths[above].kind == PATH_RETURN)
            return 0;
    return id;
}

static void add_effects(ContractBuilder *builder, const Contract *contract, Arena *arena) {
    Access *accesses = arena_alloc(arena, contract->path_count * sizeof *accesses);
    EACH_CLAUSE(clause, contract) {
        Access access = clause->kind == CLAUSE_USES ? ACCESS_READ : ACCESS_WRITE;
        PathId object = is_detail(contract, clause) ? accessed_object(contract, clause) : 0;
        if (object && accesses[object] != ACCESS_WRITE)
            accesses[object] = access;
    }
    for (PathId id = 1; id < contract->path_count; id++) {
        if (accesses[id] != ACCESS_NONE)
            builder_clause(builder, (Clause){.kind = CLAUSE_USES, .a = id});
        if (accesses[id] == ACCESS_WRITE)
            builder_clause(builder, (Clause){.kind = CLAUSE_CHANGES, .flags = CLAUSE_WHOLE, .a = id});
        if (accesses[id])
            builder->flags |= CONTRACT_EFFECTS;
    }
    if (contract->flags & CONTRACT_IO)
        builder->flags |= CONTRACT_EFFECTS;
}

const Contract *abridge_contract(const Contract *contract, Arena *arena) {
    ContractBuilder builder;
    builder_start_from(&builder, contract);
    builder.clauses.count = 0;
    bool has_cases = false;
    EACH_CLAUSE(clause, contract) {
        if (is_detail(contract, clause))
            continue;
        builder_clause(&builder, *clause);
        has_cases |= clause->group != 0;
    }
    for (uint32_t i = 0; i < contract->group_count; i++)
        has_cases |= contract->groups[i].kind == GROUP_ASSUME;
    if (!has_cases)
        builder.groups.count = 1;
    add_effects(&builder, contract, arena);
    if (!builder.clauses.count && !(contract->flags & ~(uint32_t)CONTRACT_INFERRED))
        builder.flags |= CONTRACT_EFFECTS;
    return builder_finish(&builder, arena);
}
