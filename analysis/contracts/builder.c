#include "analysis/contracts/builder.h"

#include <stdlib.h>

void builder_start(ContractBuilder *builder) {
    *builder = (ContractBuilder){0};
    VEC_PUSH(builder->paths, (Path){.kind = PATH_NONE});
    VEC_PUSH(builder->groups, (Group){.kind = GROUP_ALWAYS});
}

#define APPEND_ALL(vec, items, total)                                                                        \
    for (uint32_t i = 0; i < (total); i++)                                                                   \
    VEC_PUSH(vec, (items)[i])

void builder_start_from(ContractBuilder *builder, const Contract *base) {
    *builder = (ContractBuilder){.flags = base->flags, .named = base->named};
    APPEND_ALL(builder->parameters, base->parameters, base->parameter_count);
    APPEND_ALL(builder->paths, base->paths, base->path_count);
    APPEND_ALL(builder->conditions, base->conditions, base->condition_count);
    APPEND_ALL(builder->groups, base->groups, base->group_count);
    APPEND_ALL(builder->clauses, base->clauses, base->clause_count);
    APPEND_ALL(builder->arguments, base->arguments, base->argument_count);
}

PathId builder_path(ContractBuilder *builder, Path path) {
    for (uint32_t i = 1; i < builder->paths.count; i++) {
        const Path *old = &builder->paths.at[i];
        if (old->kind == path.kind && old->parent == path.parent && old->offset == path.offset &&
            (path.kind != PATH_GLOBAL || old->name == path.name))
            return (PathId)i;
    }
    if (builder->paths.count >= BUILDER_MAX_ITEMS) {
        builder->overflowed = true;
        return 0;
    }
    VEC_PUSH(builder->paths, path);
    return (PathId)(builder->paths.count - 1);
}

uint8_t builder_group(ContractBuilder *builder, GroupKind kind, const Condition *conditions, uint32_t count) {
    if (builder->groups.count >= BUILDER_MAX_GROUPS ||
        builder->conditions.count + count > BUILDER_MAX_ITEMS) {
        builder->overflowed = true;
        return 0;
    }
    VEC_PUSH(builder->groups, (Group){(uint8_t)kind, (uint16_t)builder->conditions.count, (uint16_t)count});
    APPEND_ALL(builder->conditions, conditions, count);
    return (uint8_t)(builder->groups.count - 1);
}

void builder_clause(ContractBuilder *builder, Clause clause) {
    if (builder->clauses.count >= BUILDER_MAX_ITEMS) {
        builder->overflowed = true;
        return;
    }
    VEC_PUSH(builder->clauses, clause);
    Clause *place = &builder->clauses.at[builder->clauses.count - 1];
    for (; place > builder->clauses.at && place[-1].group > clause.group; place--)
        place[0] = place[-1];
    *place = clause;
}

#define COPY_OF(vec, type) arena_copy(arena, (vec).at, (vec).count * sizeof(type))

const Contract *builder_finish(ContractBuilder *builder, Arena *arena) {
    Contract contract = {
        .flags = builder->flags,
        .named = builder->named,
        .parameters = COPY_OF(builder->parameters, Atom),
        .paths = COPY_OF(builder->paths, Path),
        .conditions = COPY_OF(builder->conditions, Condition),
        .groups = COPY_OF(builder->groups, Group),
        .clauses = COPY_OF(builder->clauses, Clause),
        .arguments = COPY_OF(builder->arguments, PathId),
        .parameter_count = (uint16_t)builder->parameters.count,
        .path_count = (uint16_t)builder->paths.count,
        .condition_count = (uint16_t)builder->conditions.count,
        .group_count = (uint16_t)builder->groups.count,
        .clause_count = (uint16_t)builder->clauses.count,
        .argument_count = (uint16_t)builder->arguments.count,
    };
    builder_discard(builder);
    return arena_copy(arena, &contract, sizeof contract);
}

void builder_discard(ContractBuilder *builder) {
    free(builder->parameters.at);
    free(builder->paths.at);
    free(builder->conditions.at);
    free(builder->groups.at);
    free(builder->clauses.at);
    free(builder->arguments.at);
    *builder = (ContractBuilder){0};
}
