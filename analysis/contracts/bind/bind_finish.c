#include "analysis/contracts/bind/bind_finish.h"

#include <stdlib.h>

#include "analysis/contracts/validate.h"

typedef struct Finisher {
    Binder *binder;
    const ContractBuilder *old;
    ContractBuilder builder;
    PathId *moved;      // for each old path, its new index
    uint32_t *assigner; // for each old path, 1 + the first staged clause that assigns it in this group
    bool *is_emitted;
    uint8_t group; // the new index of the group in hand
} Finisher;

static PathId move_path(Finisher *finisher, PathId id) {
    if (id && !finisher->moved[id]) {
        Path path = finisher->old->paths.at[id];
        path.parent = move_path(finisher, path.parent);
        if (path.kind == PATH_PARAMETER) {
            bool has_name = (uint32_t)path.offset < finisher->old->parameters.count;
            path.name = has_name ? finisher->old->parameters.at[path.offset] : atom_of("");
        }
        finisher->moved[id] = builder_path(&finisher->builder, path);
    }
    return finisher->moved[id];
}

static void emit(Finisher *finisher, uint32_t index);

static void emit_assigners(Finisher *finisher, PathId id) {
    for (; id && !finisher->binder->is_exact; id = finisher->old->paths.at[id].parent) {
        const Path *path = &finisher->old->paths.at[id];
        if (path->kind == PATH_NEW && finisher->assigner[path->parent])
            emit(finisher, finisher->assigner[path->parent] - 1);
        if (path->kind == PATH_RETURN && finisher->assigner[id] && !finisher->binder->is_complete)
            emit(finisher, finisher->assigner[id] - 1);
    }
}

static PathId move_operand(Finisher *finisher, PathId id, bool names) {
    emit_assigners(finisher, id);
    const Path *root = &finisher->old->paths.at[contract_path_root_in(finisher->old->paths.at, id)];
    if (names && root->kind == PATH_VARARGS)
        finisher->builder.named |= UINT64_C(1) << CONTRACT_VARARGS_BIT;
    if (names && root->kind == PATH_PARAMETER && root->offset < CONTRACT_VARARGS_BIT)
        finisher->builder.named |= UINT64_C(1) << root->offset;
    return move_path(finisher, id);
}

static void emit(Finisher *finisher, uint32_t index) {
    if (finisher->is_emitted[index])
        return;
    finisher->is_emitted[index] = true;
    const Staged *staged = &finisher->binder->staged.at[index];
    Clause clause = staged->clause;
    clause.group = finisher->group;
    clause.a = move_operand(finisher, clause.a, staged->names);
    clause.b = move_operand(finisher, clause.b, staged->names);
    clause.c = move_operand(finisher, clause.c, staged->names);
    for (uint32_t i = 0; i < clause.argument_count; i++)
        move_operand(finisher, finisher->old->arguments.at[clause.first_argument + i], staged->names);
    clause.first_argument = clause.argument_count ? (uint16_t)finisher->builder.arguments.count : 0;
    for (uint32_t i = 0; i < clause.argument_count; i++)
        VEC_PUSH(finisher->builder.arguments,
                 finisher->moved[finisher->old->arguments.at[staged->clause.first_argument + i]]);
    builder_clause(&finisher->builder, clause);
}

static uint8_t move_group(Finisher *finisher, Group group) {
    Condition *conditions = memory_zeroed(group.condition_count, sizeof *conditions);
    for (uint32_t i = 0; i < group.condition_count; i++) {
        conditions[i] = finisher->old->conditions.at[group.first_condition + i];
        conditions[i].left = move_path(finisher, conditions[i].left);
        conditions[i].right = move_path(finisher, conditions[i].right);
    }
    uint8_t index = builder_group(&finisher->builder, group.kind, conditions, group.condition_count);
    free(conditions);
    return index;
}

static void emit_group(Finisher *finisher, uint32_t index) {
    const Binder *binder = finisher->binder;
    Group group = finisher->old->groups.at[index];
    finisher->assigner = memory_zeroed(finisher->old->paths.count, sizeof *finisher->assigner);
    bool is_wanted = group.kind != GROUP_WHEN || binder_is_literal(binder);
    for (uint32_t i = binder->staged.count; i-- > 0;) {
        const Clause *clause = &binder->staged.at[i].clause;
        is_wanted |= clause->group == index;
        if (clause->group == index && clause_assigns(clause))
            finisher->assigner[clause->a] = i + 1;
    }
    finisher->group = index && is_wanted ? move_group(finisher, group) : 0;
    for (uint32_t i = 0; i < binder->staged.count; i++)
        if (binder->staged.at[i].clause.group == index)
            emit(finisher, i);
    free(finisher->assigner);
}

static bool has_embeddable(const Contract *contract) {
    EACH_CLAUSE(clause, contract)
        if (clause->flags & CLAUSE_EMBEDDABLE)
            return true;
    return false;
}

const Contract *bind_finish(Binder *binder) {
    const ContractBuilder *old = &binder->builder;
    bool says_nothing = !binder->staged.count && !old->flags && old->groups.count == 1;
    if (binder->model ? binder->had_error : says_nothing)
        return NULL;
    Finisher finisher = {.binder = binder,
                         .old = old,
                         .moved = memory_zeroed(old->paths.count, sizeof(PathId)),
                         .is_emitted = memory_zeroed(binder->staged.count, sizeof(bool))};
    builder_start(&finisher.builder);
    finisher.builder.flags = old->flags;
    finisher.builder.named = old->named;
    for (uint32_t i = 0; i < old->parameters.count; i++)
        VEC_PUSH(finisher.builder.parameters, old->parameters.at[i]);
    for (uint32_t i = 0; i < old->groups.count; i++)
        emit_group(&finisher, i);
    free(finisher.moved);
    free(finisher.is_emitted);
    bool overflowed = old->overflowed || finisher.builder.overflowed;
    const Contract *contract = builder_finish(&finisher.builder, binder->bindings->arena);
    if (overflowed || !validate_contract(contract)) {
        binder_fail(binder, binder->origin, "this contract is too large");
        binder_settle(binder, binder->origin);
        return NULL;
    }
    if (!binder_is_literal(binder) && has_embeddable(contract))
        VEC_PUSH(binder->bindings->embeddable, contract);
    return contract;
}
