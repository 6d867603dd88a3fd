#include "analysis/confirm/belief.h"

#include "analysis/checkers/omission.h"
#include "analysis/domain/context/policy.h"
#include "analysis/domain/memory/resource.h"
#include "analysis/domain/state/value.h"
#include "analysis/ir/variables.h"

#define NONE UINT32_MAX

static IrReg variable_of(const Replay *replay) {
    return replay->goal.candidate->clues.released_variable - 1;
}

static bool is_release(const Replay *replay, uint32_t instr) {
    const Body *body = replay->root.body;
    return omission_releases(&body->cfg, &body->task->world, instr, variable_of(replay));
}

// Going backwards through a block: the first release ahead of any assignment to the variable.
static uint32_t release_from_start(const Replay *replay, uint32_t block, uint32_t from_end) {
    const Cfg *cfg = &replay->root.body->cfg;
    IrSlice instrs = cfg_block(cfg, block)->instrs;
    uint32_t first = instrs.first - cfg->function->instrs.first;
    for (uint32_t instr = first + instrs.count; instr-- > first;) {
        if (is_release(replay, instr))
            from_end = instr;
        else if (variables_assigned(cfg, instr) == variable_of(replay))
            from_end = NONE;
    }
    return from_end;
}

// It follows no jump back, so one sweep does.
void belief_start(Replay *replay) {
    const Cfg *cfg = &replay->root.body->cfg;
    uint32_t count = cfg->function->blocks.count;
    uint32_t *from_start = arena_alloc(replay->domain->arena, count * sizeof *from_start);
    uint32_t *from_end = arena_alloc(replay->domain->arena, count * sizeof *from_end);
    for (uint32_t rank = cfg->count; rank-- > 0;) {
        uint32_t block = cfg->order[rank];
        IrSlice edges = cfg_block(cfg, block)->edges;
        from_end[block] = NONE;
        for (uint32_t i = 0; i < edges.count; i++) {
            uint32_t next = cfg->unit->edges[edges.first + i].block;
            if (cfg->nodes[next].rank > rank && from_start[next] < from_end[block])
                from_end[block] = from_start[next];
        }
        from_start[block] = release_from_start(replay, block, from_end[block]);
    }
    replay->release_ahead = from_end;
    replay->domain->only_lent = replay->goal.candidate->place.instr + 1;
}

static bool copies_the_variable(const Replay *replay, uint32_t at) {
    const Cfg *cfg = &replay->root.body->cfg;
    const IrInstr *instr = cfg_instr(cfg, at);
    if (instr->op != IR_STORE && instr->op != IR_COPY)
        return false;
    Variable copied = variables_behind(cfg, instr->b, at);
    return copied.reg == variable_of(replay) && !copied.loads;
}

bool belief_allows(Replay *replay, const Run *run) {
    const Cfg *cfg = &replay->root.body->cfg;
    uint32_t instr = replay->domain->at.instr;
    if (run->at->frame.caller || run->waypoint <= replay->goal.target ||
        instr == variables_result_store(cfg, replay->goal.candidate->place.instr))
        return true;
    return !is_release(replay, instr) && !copies_the_variable(replay, instr) &&
           variables_assigned(cfg, instr) != variable_of(replay);
}

void belief_acquire(Replay *replay, State *state, const IrInstr *call) {
    Domain *domain = replay->domain;
    if (domain->at.frame->caller || domain->at.instr != replay->goal.candidate->place.instr ||
        variables_given_result(domain->cfg, domain->at.instr) != variable_of(replay))
        return;
    Value result = state->regs[call->dst];
    const Sym *sym = sym_at(state, result.sym);
    if (result.sym < SYM_FIRST || result.offset || sym->kind != KIND_VALUE || sym->access_path ||
        sym->op != OP_NONE || ownership_says_something(sym->ownership) || sym->ownership.is_exposed)
        return;
    domain->at.call = NULL;
    domain->at.subject = domain_text(domain, call->member);
    resource_acquire(domain, state, result.sym, &(Clause){.kind = CLAUSE_FRESH});
}

static bool returns_a_failure(const Replay *replay, const Run *run) {
    const Domain *domain = replay->domain;

    Range result = value_range(run->state, run->state->regs[0]);
    return policy_has_failed(run->state) || (domain->returns_pointer && range_is(&result, 0));
}

// What a call that is known gives is the function's own, for all that a release elsewhere shows, only where
// the function fails.
static bool is_from_unknown_code(const Replay *replay) {
    const FlowWorld *world = &replay->root.body->task->world;
    const IrInstr *call = cfg_instr(&replay->root.body->cfg, replay->goal.candidate->place.instr);
    return call->a.kind != IR_ADDRESS || !world->callee(world->context, (IrSymbolId)call->a.value)->contract;
}

// The path parts from the release at its last branch with one ahead. 'if (add(list, p) < 0) free(p);' shows
// that a call may take the value. So after a loan only a failure counts, and where the path parts at the
// loan's own test, only a prompt one.
uint32_t belief_missed_release(Replay *replay, const Run *run) {
    const Cfg *cfg = &replay->root.body->cfg;
    const Turn *parting = run->turns;
    bool is_prompt = true;
    for (; parting; parting = parting->before) {
        if (parting->kind == TURN_OWN && replay->release_ahead[cfg_block_of(cfg, parting->instr)] != NONE)
            break;
        is_prompt &= parting->kind != TURN_OWN;
    }
    if (!parting || parting->instr < replay->goal.candidate->place.instr ||
        run->state->last_loan > parting->instr || domain_running(replay->domain)->op != IR_RETURN)
        return NONE;
    uint32_t block = cfg_block_of(cfg, parting->instr);
    bool counts = returns_a_failure(replay, run);
    if (!run->state->last_loan)
        counts |= is_prompt && is_from_unknown_code(replay);
    else if (cfg_block_of(cfg, run->state->last_loan - 1) == block)
        counts &= is_prompt;
    return counts ? replay->release_ahead[block] : NONE;
}
