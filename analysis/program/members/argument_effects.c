#include "analysis/program/members/argument_effects.h"

#include "analysis/program/link/call_targets.h"
#include "analysis/program/solve/world.h"

static const ArgumentEffects unknown = {.forgets = UINT64_MAX, .is_unknown = true};

static uint64_t argument_of(const Contract *contract, PathId id) {
    while (contract->paths[id].kind == PATH_OFFSET)
        id = contract->paths[id].parent;
    const Path *path = &contract->paths[id];
    if (path->kind == PATH_VARARGS)
        return UINT64_MAX << (contract->parameter_count < CONTRACT_VARARGS_BIT ? contract->parameter_count
                                                                               : CONTRACT_VARARGS_BIT);
    return path->kind == PATH_PARAMETER && path->offset < CONTRACT_VARARGS_BIT ? (uint64_t)1 << path->offset
                                                                               : 0;
}

static void add_clause(ArgumentEffects *effects, const Contract *contract, const Clause *clause) {
    uint64_t a = argument_of(contract, clause->a), b = argument_of(contract, clause->b);
    bool is_result = contract->paths[clause->a].kind == PATH_RETURN;
    if (clause->kind == CLAUSE_KILL) {
        effects->kills |= a;
        effects->disposes |= clause->flags & (CLAUSE_MAYBE | CLAUSE_IN_PLACE) ? 0 : a;
    } else if (clause->kind == CLAUSE_KEEPS) {
        effects->keeps |= a;
    } else if (clause->kind == CLAUSE_FORGETS) {
        effects->forgets |= a;
    } else if (clause->kind == CLAUSE_COPIES) {
        effects->copies |= b;
    } else if (clause->kind == CLAUSE_SAME) {
        *(is_result ? &effects->returns : &effects->keeps) |= b;
    } else if (clause->kind == CLAUSE_HOLDS || clause->kind == CLAUSE_OWNS) {
        effects->keeps |= b;
    } else if (clause->kind == CLAUSE_CALLS) {
        for (uint32_t i = 0; i < clause->argument_count; i++)
            effects->forgets |= argument_of(contract, contract->arguments[clause->first_argument + i]);
    }
}

static bool gives_only_new(const Contract *contract) {
    bool gives = false;
    EACH_CLAUSE(clause, contract) {
        const Path *path = &contract->paths[clause->a];
        if (clause->b && contract->paths[clause->b].kind == PATH_RETURN &&
            clause->kind != CLAUSE_USES_AFTER) {
            if (contract->paths[contract_path_root(contract, clause->a)].kind != PATH_RETURN)
                return false;
        } else if (path->kind == PATH_RETURN && clause->kind == CLAUSE_FRESH) {
            if (clause->flags & (CLAUSE_MAYBE | CLAUSE_UNOWED))
                return false;
            gives = true;
        } else if (path->kind == PATH_RETURN && clause->kind == CLAUSE_KEEPS) {
            return false;
        }
    }
    return gives;
}

// Those that the callee takes as void pointers.
static uint64_t untyped_parameters(const Symbol *callee) {
    const IrUnit *ir = &callee->unit->ir;
    IrSlice parameters = ir_type(ir, callee->ir->type)->members;
    uint64_t untyped = 0;
    for (uint32_t i = 0; i < parameters.count && i < CONTRACT_VARARGS_BIT; i++) {
        const IrType *type = ir_type(ir, ir->members[parameters.first + i].type);
        untyped |=
            (uint64_t)(type->kind == IR_TYPE_POINTER && ir_type(ir, type->target)->kind == IR_TYPE_VOID) << i;
    }
    return untyped;
}

static const ArgumentEffects *effects_of(const Symbol *callee, Table *known, Arena *arena) {
    void **place = table_place(known, (uintptr_t)callee);
    const Contract *contract = *place ? NULL : world_contract_of(callee);
    if (!contract)
        return *place ? *place : &unknown;
    ArgumentEffects effects = {.callee = callee, .acquires = gives_only_new(contract)};
    if (!(contract->flags & (CONTRACT_INFERRED | CONTRACT_EFFECTS)))
        effects.forgets = ~contract->named;
    EACH_CLAUSE(clause, contract)
        add_clause(&effects, contract, clause);
    effects.disposes &= effects.acquires ? 0 : untyped_parameters(callee) & ~effects.forgets;
    return *place = arena_copy(arena, &effects, sizeof effects);
}

static bool are_alike(const ArgumentEffects *a, const ArgumentEffects *b) {
    return a->kills == b->kills && a->keeps == b->keeps && a->forgets == b->forgets &&
           a->acquires == b->acquires;
}

const ArgumentEffects *argument_effects_of_call(const Program *program, const Unit *unit, const IrInstr *call,
                                                Table *known, Arena *arena) {
    if (call->a.kind == IR_ADDRESS)
        return effects_of(&unit->symbols[call->a.value], known, arena);
    const CallTargets *targets = call_targets_find(program, unit, unit->ir.calls[call->number].slot);
    const ArgumentEffects *agreed =
        targets->count ? effects_of(targets->functions[0], known, arena) : &unknown;
    for (uint32_t i = 1; i < targets->count; i++)
        if (!are_alike(agreed, effects_of(targets->functions[i], known, arena)))
            return &unknown;
    return targets->is_open && !agreed->kills && !agreed->acquires ? &unknown : agreed;
}
