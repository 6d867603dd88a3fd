#include "analysis/checkers/omission.h"

#include "analysis/ir/variables.h"

static const Contract *contract_at(const FlowWorld *world, const IrInstr *call) {
    return call->a.kind == IR_ADDRESS ? world->callee(world->context, (IrSymbolId)call->a.value)->contract
                                      : NULL;
}

static bool is_about(const Contract *contract, const Clause *clause, uint32_t parameter, bool is_address) {
    if (!is_address)
        return contract_is_parameter(contract, clause->a, parameter);
    return contract_is_parameter(contract, contract_path_root(contract, clause->a), parameter);
}

static bool has_clause(const Contract *contract, ClauseKind kind, uint32_t parameter, bool is_address) {
    EACH_CLAUSE(clause, contract)
        if (clause->kind == kind && is_about(contract, clause, parameter, is_address))
            return true;
    return false;
}

static bool acquires(const Contract *contract) {
    EACH_CLAUSE(clause, contract)
        if (clause->kind == CLAUSE_FRESH)
            return true;
    return false;
}

static const IrArg *argument_at(const Cfg *cfg, uint32_t call, uint32_t index) {
    IrSlice args = cfg->unit->calls[cfg_instr(cfg, call)->number].args;
    return index < args.count ? &cfg->unit->args[args.first + index] : NULL;
}

static IrReg released_variable(const Cfg *cfg, const FlowWorld *world, uint32_t instr) {
    const IrInstr *call = cfg_instr(cfg, instr);
    const Contract *contract =
        call->op == IR_CALL && (call->flags & IR_DISCARDED) ? contract_at(world, call) : NULL;
    const IrArg *arg;
    for (uint32_t i = 0; contract && (arg = argument_at(cfg, instr, i)); i++) {
        if (!has_clause(contract, CLAUSE_KILL, i, true))
            continue;
        Variable given = variables_behind(cfg, arg->value, instr);
        if (given.reg != IR_NO_REG && !given.loads && !given.is_offset &&
            has_clause(contract, CLAUSE_KILL, i, given.is_address) && !acquires(contract))
            return given.reg;
    }
    return IR_NO_REG;
}

bool omission_releases(const Cfg *cfg, const FlowWorld *world, uint32_t instr, IrReg variable) {
    return released_variable(cfg, world, instr) == variable;
}

// Nothing says where the result comes from.
static bool has_unknown_result(const Contract *contract) {
    if (!contract)
        return true;
    EACH_CLAUSE(clause, contract)
        if (clause_assigns(clause) && clause->kind != CLAUSE_SETS &&
            contract->paths[clause->a].kind == PATH_RETURN)
            return false;
    return contract->flags & CONTRACT_OPAQUE;
}

// The variable in which a call leaves what it may have acquired.
static IrReg filled_variable(const Domain *domain, uint32_t instr) {
    const Cfg *cfg = domain->cfg;
    const Contract *contract = contract_at(&domain->task->world, cfg_instr(cfg, instr));
    bool is_lent = bit_test(domain->lent, instr);
    const IrArg *arg;
    for (uint32_t i = 0; is_lent && contract && (arg = argument_at(cfg, instr, i)); i++) {
        Variable given = variables_behind(cfg, arg->value, instr);
        if (given.is_address && has_clause(contract, CLAUSE_FRESH, i, true))
            return given.reg;
    }
    IrReg variable = variables_given_result(cfg, instr);
    return variable != IR_NO_REG && (is_lent || has_unknown_result(contract)) ? variable : IR_NO_REG;
}

static void propose(Checking *checking, uint32_t instr, IrReg variable) {
    Domain *domain = checking->domain;
    cursor_move_to(domain, instr);
    Candidate *candidate = candidate_raise(checking, (Candidate){.rule = RULE_LEAK, .is_suspicion = true});
    if (candidate) {
        candidate->clues.leads[0] = (Witness){.instr = instr + 1};
        candidate->clues.released_variable = variable + 1;
    }
}

void omission_propose(Checking *checking) {
    Domain *domain = checking->domain;
    const Cfg *cfg = domain->cfg;
    if (domain->is_main || domain->precision.is_cut)
        return;
    uint64_t *released_later = NULL; // a set of variables
    for (uint32_t instr = cfg->function->instrs.count; instr-- > 0;) {
        if (cfg_instr(cfg, instr)->op != IR_CALL)
            continue;
        IrReg released = released_variable(cfg, &domain->task->world, instr);
        IrReg filled = released_later && released == IR_NO_REG ? filled_variable(domain, instr) : IR_NO_REG;
        if (filled != IR_NO_REG && bit_test(released_later, filled))
            propose(checking, instr, filled);
        if (released == IR_NO_REG)
            continue;
        if (!released_later)
            released_later = arena_alloc(domain->arena, cfg->words * sizeof *released_later);
        bit_set(released_later, released);
    }
}
