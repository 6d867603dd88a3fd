// The contract of a call through a function pointer that may hold several known functions: the must-effects
// that they share.
//
// Invariant: it acquires, kills or changes a typestate only if every solved target does. An argument on which
// they do not agree is treated as if it went to unknown code.
#include "analysis/exec/targets.h"

#include <assert.h>

#include "analysis/contracts/must_effects.h"

static bool starts_at(const Contract *contract, PathId path, uint32_t parameter) {
    return path && contract_is_parameter(contract, contract_path_root(contract, path), parameter);
}

// Whether it does no more to the argument than read it and write numbers to it.
static bool only_borrows(const Contract *contract, uint32_t parameter) {
    if (!(contract->flags & (CONTRACT_INFERRED | CONTRACT_EFFECTS)) &&
        (parameter >= CONTRACT_VARARGS_BIT || !((contract->named >> parameter) & 1)))
        return false;
    EACH_CLAUSE(clause, contract) {
        bool is_harmless = clause->kind == CLAUSE_USES || clause->kind == CLAUSE_CHANGES ||
                           clause->kind == CLAUSE_FILLS || clause->kind == CLAUSE_SETS;
        if ((!is_harmless && starts_at(contract, clause->a, parameter) && clause->kind != CLAUSE_SAME) ||
            (starts_at(contract, clause->b, parameter) && contract->paths[clause->b].is_pointer))
            return false;
        for (uint32_t i = 0; i < clause->argument_count; i++)
            if (starts_at(contract, contract->arguments[clause->first_argument + i], parameter))
                return false;
    }
    return true;
}

typedef struct Agreement {
    ContractBuilder builder;
    const Contract *contracts[FLOW_MAX_TARGETS];
    Atom releasers[FLOW_MAX_TARGETS];
    uint32_t count;
} Agreement;

static bool agree_on(Agreement *agreement, ClauseKind kind, uint32_t parameter) {
    const Clause *first = must_effects_find(agreement->contracts[0], kind, parameter);
    if (!first)
        return false;
    Clause shared = *first;
    for (uint32_t i = 0; i < agreement->count; i++) {
        const Clause *own = must_effects_find(agreement->contracts[i], kind, parameter);
        if (!own || own->from != first->from || own->to != first->to || own->dimension != first->dimension)
            return false;
        Atom name = kind == CLAUSE_KILL && agreement->releasers[i] ? agreement->releasers[i] : own->name;
        shared.name = !i || name == shared.name ? name : NULL;
    }
    must_effects_add(&agreement->builder, agreement->contracts[0], shared);
    return true;
}

bool targets_moves_ownership(const Contract *contract) {
    EACH_CLAUSE(clause, contract)
        if (clause->kind == CLAUSE_FRESH || (clause->kind == CLAUSE_KILL && !(clause->flags & CLAUSE_MAYBE)))
            if (contract->paths[clause->a].kind == PATH_PARAMETER ||
                contract->paths[clause->a].kind == PATH_RETURN)
                return true;
    return false;
}

static const Contract *build_agreement(Domain *domain, Agreement *agreement, uint32_t count, bool is_open) {
    builder_start(&agreement->builder);
    agree_on(agreement, CLAUSE_FRESH, 0);
    uint32_t all = CONTRACT_NORETURN;
    for (uint32_t i = 0; i < agreement->count; i++)
        all &= agreement->contracts[i]->flags;
    agreement->builder.flags = (is_open ? 0 : all) | CONTRACT_OPAQUE | CONTRACT_CHANGES_GLOBALS;
    for (uint32_t parameter = 0; parameter < count && parameter < CONTRACT_VARARGS_BIT; parameter++) {
        bool borrows = !is_open;
        for (uint32_t i = 0; i < agreement->count; i++)
            borrows &= only_borrows(agreement->contracts[i], parameter);
        bool has_state = agree_on(agreement, CLAUSE_CAP, parameter);
        if (agree_on(agreement, CLAUSE_KILL, parameter) || has_state || borrows)
            agreement->builder.named |= (uint64_t)1 << parameter;
    }
    return builder_finish(&agreement->builder, domain->arena);
}

const FlowCallee *targets_agreed(Domain *domain, FlowTargets targets, uint32_t count, bool *moves_ownership) {
    assert(targets.count);
    Agreement agreement = {.count = 0};
    const FlowCallee *last = targets.callees[0];
    for (uint32_t i = 0; i < targets.count && i < FLOW_MAX_TARGETS; i++) {
        const FlowCallee *callee = targets.callees[i];
        domain->precision.is_cut |= callee->is_pending;
        if (callee->is_pending)
            continue;
        if (!callee->contract)
            return NULL;
        last = callee;
        agreement.releasers[agreement.count] = callee->is_releaser ? callee->name : NULL;
        agreement.contracts[agreement.count++] = callee->contract;
    }
    if (agreement.count <= 1) {
        *moves_ownership = agreement.count && targets_moves_ownership(last->contract);
        return last;
    }
    FlowCallee agreed = {.contract = build_agreement(domain, &agreement, count, targets.is_open),
                         .index = UINT16_MAX};
    *moves_ownership = targets_moves_ownership(agreed.contract);
    return arena_copy(domain->arena, &agreed, sizeof agreed);
}
