// ASSUME settles a call's outcome as far as the caller does not ask for it.
//
// The result is followed through the blocks that run if the assumption holds, to collect the tests on it.
// Each place is visited once for each register.
#include "analysis/exec/assumed.h"

#include <stdlib.h>

#include "analysis/base/hash.h"
#include "analysis/base/table.h"
#include "analysis/domain/memory/actuals.h"

// Where the walk goes on, and the register that holds the result there.
typedef struct Trail {
    uint32_t block, position;
    IrReg holder;
} Trail;

typedef struct Asking {
    Domain *domain;
    const Cfg *cfg;
    const State *open; // in which the result can be anything
    State *assumed;
    Value result;
    Range allowed; // the assumed values, and those for which some test comes out otherwise
    VEC(Trail) trails;
    Table seen;
} Asking;

// A register whose truth is known under the assumption.
typedef struct Known {
    IrReg reg;
    bool is_true;
} Known;

static void follow(Asking *asking, Trail trail) {
    uint64_t key = hash_mix(hash_mix(trail.block, trail.position), trail.holder);
    void **seen = table_place(&asking->seen, key);
    if (!*seen && (trail.position || bit_test(cfg_live(asking->cfg, trail.block), trail.holder)))
        VEC_PUSH(asking->trails, trail);
    *seen = asking;
}

static Truth ask(Asking *asking, Constraint test) {
    Truth truth = constraint_decide(asking->assumed, test);
    if (truth == TRUTH_EITHER)
        return truth;
    State *other = domain_clone(asking->domain, asking->open);
    if (constraint_assume(asking->domain, other, truth == TRUTH_TRUE ? constraint_negated(test) : test)) {
        Range range = value_range(other, asking->result);
        bool is_exact = true;
        asking->allowed = range_join(&asking->allowed, &range, &is_exact);
    }
    state_drop(asking->domain->pool, other);
    return truth;
}

static Value compared(const Asking *asking, IrOperand operand, IrReg holder) {
    if (ir_is_register(operand, holder))
        return asking->result;
    return operand.kind == IR_INTEGER ? value_constant(operand.value) : VALUE_UNKNOWN;
}

// TRUTH_EITHER if the instruction does more with the result than to compare it.
static Truth read_result(Asking *asking, const IrInstr *instr, IrReg holder) {
    if (instr->op == IR_BRANCH)
        return ask(asking, constraint_nonzero(asking->result));
    if (instr->op != IR_BINARY || !ir_is_comparison(instr->detail))
        return TRUTH_EITHER;
    return ask(asking, (Constraint){instr->detail, instr->flags & IR_UNSIGNED,
                                    compared(asking, instr->a, holder), compared(asking, instr->b, holder)});
}

static bool reads(const IrUnit *unit, const IrInstr *instr, IrReg reg) {
    IrSlice args = instr->op == IR_CALL ? unit->calls[instr->number].args : (IrSlice){0};
    for (uint32_t i = 0; i < args.count; i++)
        if (ir_is_register(unit->args[args.first + i].value, reg))
            return true;
    return ir_is_register(instr->a, reg) || ir_is_register(instr->b, reg);
}

static Known pass_on(Known known, const IrInstr *instr) {
    bool tests_zero = instr->op == IR_BINARY && ir_is_equality(instr->detail) &&
                      instr->b.kind == IR_INTEGER && !instr->b.value;
    if (ir_is_register(instr->a, known.reg) && (tests_zero || instr->op == IR_MOVE))
        return (Known){instr->dst, known.is_true != (tests_zero && instr->detail == IR_EQ)};
    return instr->dst == known.reg ? (Known){IR_NO_REG, false} : known;
}

// Returns false if the result goes where the walk cannot see what is asked of it.
static bool walk_block(Asking *asking, Trail trail) {
    const IrUnit *unit = asking->cfg->unit;
    const IrBlock *block = cfg_block(asking->cfg, trail.block);
    Known known = {IR_NO_REG, false};
    const IrInstr *instr = NULL;
    for (uint32_t i = trail.position; i < block->instrs.count; i++) {
        instr = &unit->instrs[block->instrs.first + i];
        if (!reads(unit, instr, trail.holder)) {
            known = instr->op == IR_BRANCH ? known : pass_on(known, instr);
        } else if (instr->op == IR_MOVE) {
            follow(asking, (Trail){trail.block, i + 1, instr->dst});
        } else {
            Truth truth = read_result(asking, instr, trail.holder);
            if (truth == TRUTH_EITHER)
                return false;
            known = (Known){instr->op == IR_BRANCH ? trail.holder : instr->dst, truth == TRUTH_TRUE};
        }
        if (instr->dst == trail.holder)
            return true;
    }
    bool is_decided = instr && instr->op == IR_BRANCH && ir_is_register(instr->a, known.reg);
    for (uint32_t i = 0; i < block->edges.count; i++)
        if (!is_decided || known.is_true == (i == 0))
            follow(asking, (Trail){unit->edges[block->edges.first + i].block, 0, trail.holder});
    return true;
}

static void restrict_to_allowed(Asking *asking, State *state, IrReg dst) {
    const Cfg *cfg = asking->cfg;
    uint32_t instr = asking->domain->at.instr;
    uint32_t block = cfg_block_of(cfg, instr);
    uint32_t position = cfg->function->instrs.first + instr - cfg_block(cfg, block)->instrs.first;
    asking->allowed = value_range(asking->assumed, asking->result);
    follow(asking, (Trail){block, position + 1, dst});
    while (asking->trails.count)
        if (!walk_block(asking, asking->trails.at[--asking->trails.count]))
            return;
    constraint_confine(asking->domain, state, asking->result, &asking->allowed);
}

void assumed_restrict(Domain *domain, const Call *call, Fork *fork, uint32_t group) {
    if (actuals_decide(domain, fork->state, call, fork, group) != TRUTH_EITHER)
        return;
    if (call->flags & IR_DISCARDED) {
        actuals_assume(domain, fork->state, call, fork, group);
        return;
    }
    if (call->depth || call->dst == IR_NO_REG)
        return;
    Asking asking = {.domain = domain,
                     .cfg = domain->at.frame->cfg,
                     .open = fork->state,
                     .assumed = domain_clone(domain, fork->state),
                     .result = fork->result};
    if (actuals_assume(domain, asking.assumed, call, fork, group))
        restrict_to_allowed(&asking, fork->state, call->dst);
    state_drop(domain->pool, asking.assumed);
    free(asking.trails.at);
    table_free(&asking.seen);
}
