#include "analysis/exec/hooks.h"

#include "analysis/exec/targets.h"

static const IrInstr *first_instr(const Domain *domain) {
    return frame_instr(domain->at.frame, 0);
}

static bool calls_a_global(const Domain *domain) {
    const IrInstr *call = domain_running(domain);
    for (const IrInstr *instr = call; instr-- != first_instr(domain) && call - instr < MAX_TEMPORARY_SPAN;)
        if (ir_is_register(call->a, instr->dst))
            return instr->op == IR_LOAD && instr->a.kind == IR_ADDRESS;
    return false;
}

// It does nothing, and at most says that it has failed.
static bool is_stub(const FlowCallee *callee) {
    const Contract *contract = callee->contract;
    if (!callee->is_inferred || (contract->flags & (CONTRACT_OPAQUE | CONTRACT_CHANGES_GLOBALS)))
        return false;
    EACH_CLAUSE(clause, contract)
        if (clause->kind != CLAUSE_SETS || contract->paths[clause->a].kind != PATH_RETURN || clause->high > 0)
            return contract->flags & CONTRACT_NORETURN;
    return true;
}

FlowTargets hooks_without_stubs(Domain *domain, FlowTargets targets) {
    if (targets.count < 2 || !calls_a_global(domain))
        return targets;
    const FlowCallee *working[FLOW_MAX_TARGETS];
    uint32_t count = 0;
    for (uint32_t i = 0; i < targets.count; i++) {
        const FlowCallee *callee = targets.callees[i];
        if (is_stub(callee))
            continue;
        if (!callee->contract || !targets_moves_ownership(callee->contract))
            return targets;
        working[count++] = callee;
    }
    if (!count || count == targets.count)
        return targets;
    return (FlowTargets){arena_copy(domain->arena, working, count * sizeof *working), count, targets.is_open};
}

static bool pass_the_same_parameters(const Domain *domain, const IrInstr *a, const IrInstr *b) {
    const IrUnit *unit = domain->unit;
    IrSlice left = unit->calls[a->number].args, right = unit->calls[b->number].args;
    bool is_same = left.count && left.count == right.count && !((a->flags ^ b->flags) & IR_POINTER);
    for (uint32_t i = 0; is_same && i < left.count; i++) {
        IrOperand value = unit->args[left.first + i].value;
        is_same = ir_is_register(unit->args[right.first + i].value, (IrReg)value.value) &&
                  value.kind == IR_REGISTER &&
                  (uint32_t)value.value < domain->at.frame->task->function->parameters.count;
    }
    return is_same;
}

static bool reaches(const Cfg *cfg, uint32_t from, uint32_t to) {
    uint64_t reached = (uint64_t)1 << cfg->nodes[from].rank;
    for (uint32_t rank = cfg->nodes[from].rank; rank < cfg->count; rank++) {
        IrSlice edges = cfg_block(cfg, cfg->order[rank])->edges;
        for (uint32_t i = 0; ((reached >> rank) & 1) && i < edges.count; i++)
            reached |= (uint64_t)1 << cfg->nodes[cfg->unit->edges[edges.first + i].block].rank;
    }
    return cfg->nodes[to].rank < cfg->count && ((reached >> cfg->nodes[to].rank) & 1);
}

// A hook that runs ahead of the releaser only observes.
static bool are_alternatives(const Cfg *cfg, uint32_t a, uint32_t b) {
    uint32_t left = cfg_block_of(cfg, a), right = cfg_block_of(cfg, b);
    return cfg->nodes[right].rank < cfg->count && !reaches(cfg, left, right) && !reaches(cfg, right, left);
}

const FlowCallee *hooks_fallback(const Domain *domain) {
    const Cfg *cfg = domain->at.frame->cfg;
    if (!domain_is_tiny(domain) || cfg->has_loops || cfg->count > 64 || !calls_a_global(domain))
        return NULL;
    const FlowWorld *world = domain_world(domain);
    for (uint32_t i = 0; i < cfg->function->instrs.count; i++) {
        const IrInstr *other = first_instr(domain) + i;
        if (other->op != IR_CALL || other->a.kind != IR_ADDRESS ||
            !pass_the_same_parameters(domain, domain_running(domain), other) ||
            !are_alternatives(cfg, domain->at.instr, i))
            continue;
        const FlowCallee *callee = world->callee(world->context, (IrSymbolId)other->a.value);
        if (callee->contract && targets_moves_ownership(callee->contract))
            return callee;
    }
    return NULL;
}
