// Finds the branches that have nothing to do with resources, such as one that only logs or counts. They must
// not decide how closely the rest of their function is looked at, so they add nothing to its weight, and the
// paths through them are joined again where they meet.
//
// One sweep over the blocks in their order.
#include "analysis/exec/inert.h"

#include "analysis/domain/context/call.h"

static bool is_inert_call(const Cfg *cfg, const FlowWorld *world, const IrInstr *call) {
    if (call->a.kind != IR_ADDRESS || (call->flags & (IR_POINTER | IR_AGGREGATE)))
        return false;
    const FlowCallee *callee = world->callee(world->context, (IrSymbolId)call->a.value);
    const Contract *contract = callee->contract;
    if (callee->is_pending || (contract && (contract->flags & (CONTRACT_NORETURN | CONTRACT_RETURNS_TWICE))))
        return false;
    IrSlice args = cfg->unit->calls[call->number].args;
    bool says_all = contract && (contract->flags & (CONTRACT_EFFECTS | CONTRACT_INFERRED));
    for (const IrArg *arg = &cfg->unit->args[args.first]; !says_all && args.count--; arg++)
        if (arg->flags & (IR_POINTER | IR_AGGREGATE) && arg->value.kind != IR_LITERAL)
            return false;
    for (uint32_t i = 0; contract && i < contract->clause_count; i++) {
        const Clause *clause = &contract->clauses[i];
        if (clause->kind != CLAUSE_USES &&
            !(clause->kind == CLAUSE_SETS && contract->paths[clause->a].kind == PATH_RETURN))
            return false;
    }
    return true;
}

static bool is_inert_instr(const Cfg *cfg, const FlowWorld *world, const IrInstr *instr) {
    switch (instr->op) {
    case IR_CALL:
        return is_inert_call(cfg, world, instr);
    case IR_STORE:
        return instr->a.kind == IR_ADDRESS && !(instr->flags & IR_POINTER);
    case IR_MOVE:
        return !(instr->flags & IR_POINTER);
    case IR_LOCAL:
    case IR_SCOPE_END:
    case IR_OFFSET:
    case IR_INDEX:
    case IR_LOAD:
    case IR_BINARY:
    case IR_NARROW:
    case IR_JUMP:
    case IR_BRANCH:
    case IR_SWITCH:
        return true;
    default:
        return false;
    }
}

static bool is_inert_block(const Cfg *cfg, const FlowWorld *world, uint32_t block) {
    IrSlice instrs = cfg_block(cfg, block)->instrs;
    for (uint32_t i = 0; i < instrs.count; i++)
        if (!is_inert_instr(cfg, world, &cfg->unit->instrs[instrs.first + i]))
            return false;
    return true;
}

// The highest rank that the block leads to, or UINT32_MAX if it jumps back.
static uint32_t reach_of(const Cfg *cfg, uint32_t rank) {
    IrSlice edges = cfg_block(cfg, cfg->order[rank])->edges;
    uint32_t reach = rank;
    for (uint32_t i = 0; i < edges.count; i++) {
        const CfgNode *next = &cfg->nodes[cfg->unit->edges[edges.first + i].block];
        if (next->is_loop_head)
            return UINT32_MAX;
        reach = next->rank > reach ? next->rank : reach;
    }
    return reach;
}

// A flag says which way was taken. A sum hardly does.
static bool sets_a_flag(const Cfg *cfg, uint32_t rank, const uint64_t *live_after) {
    IrSlice instrs = cfg_block(cfg, cfg->order[rank])->instrs;
    for (const IrInstr *instr = &cfg->unit->instrs[instrs.first]; instrs.count--; instr++) {
        const IrInstr *source = instr != &cfg->unit->instrs[instrs.first] && instr->op == IR_MOVE &&
                                        ir_is_register(instr->a, instr[-1].dst)
                                    ? instr - 1
                                    : instr;
        bool is_sum = source->op == IR_BINARY && ir_is_arithmetic(source->detail);
        if (instr->dst != IR_NO_REG && bit_test(live_after, instr->dst) && !is_sum)
            return true;
    }
    return false;
}

// Where the ways from the block at this rank meet again, or 0 if there is anything of note before that.
// 'barrier' is the rank of the next block that is known not to be inert.
static uint32_t end_of_region(const Cfg *cfg, const FlowWorld *world, uint32_t first, uint32_t *barrier) {
    uint32_t end = reach_of(cfg, first);
    for (uint32_t rank = first + 1; rank < end; rank++) {
        if (end == UINT32_MAX || (*barrier > first && *barrier < end))
            return 0;
        uint32_t reach = reach_of(cfg, rank);
        if (reach == UINT32_MAX || !is_inert_block(cfg, world, cfg->order[rank])) {
            *barrier = rank;
            return 0;
        }
        end = reach > end ? reach : end;
    }
    // The last such block bars the most regions, so that a chain of n choices is not walked n times.
    for (uint32_t rank = end == UINT32_MAX ? first : end - 1; rank > first; rank--) {
        if (sets_a_flag(cfg, rank, cfg_live(cfg, cfg->order[end]))) {
            *barrier = rank;
            return 0;
        }
    }
    return end == UINT32_MAX ? 0 : end;
}

void inert_find(Cfg *cfg, const FlowWorld *world) {
    uint32_t barrier = 0;
    for (uint32_t rank = 0; rank < cfg->count; rank++) {
        uint32_t block = cfg->order[rank];
        uint32_t end = cfg_block(cfg, block)->edges.count > 1 ? end_of_region(cfg, world, rank, &barrier) : 0;
        cfg->nodes[block].inert_end = end;
        cfg->nodes[block].is_inert = end && is_inert_block(cfg, world, block);
        cfg->weight += cfg->nodes[block].is_inert ? 0 : cfg_block(cfg, block)->instrs.count;
        while (rank + 1 < end)
            cfg->nodes[cfg->order[++rank]].is_inert = true;
    }
}
