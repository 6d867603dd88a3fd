// Enters and leaves the bodies of callees. A state's registers start with those of the innermost frame.
//
// No function is entered twice on one chain of calls, and the chain is limited, so recursion ends.
#include "analysis/confirm/frames.h"

#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/confirm/goal.h"
#include "analysis/domain/context/trace.h"
#include "analysis/domain/join/collect.h"
#include "analysis/domain/memory/expression.h"
#include "analysis/domain/memory/heap.h"
#include "analysis/domain/state/value.h"
#include "analysis/exec/inert.h"
#include "analysis/exec/step.h"

#define NO_BLOCK UINT32_MAX

// One sweep of Cooper, Harvey and Kennedy's algorithm, which is all that a reducible graph needs.
static const uint32_t *find_dominators(const Cfg *cfg, Arena *arena) {
    size_t size = cfg->function->blocks.count * sizeof(uint32_t);
    uint32_t *above = memset(arena_alloc(arena, size), UINT8_MAX, size);
    above[0] = 0;
    for (uint32_t rank = 0; rank < cfg->count; rank++) {
        IrSlice edges = cfg_block(cfg, cfg->order[rank])->edges;
        for (uint32_t i = 0; i < edges.count; i++) {
            uint32_t next = cfg->unit->edges[edges.first + i].block;
            if (cfg->nodes[next].rank <= rank)
                continue;
            uint32_t a = cfg->order[rank];
            uint32_t b = above[next] == NO_BLOCK ? a : above[next];
            while (a != b) {
                uint32_t *later = cfg->nodes[a].rank > cfg->nodes[b].rank ? &a : &b;
                *later = above[*later];
            }
            above[next] = a;
        }
    }
    return above;
}

const Body *frames_body(Bodies *bodies, const FlowTask *task) {
    void **place = table_place(&bodies->by_number, task->number);
    if (!*place) {
        Body *body = arena_alloc(&bodies->arena, sizeof *body);
        body->task = task;
        cfg_build(&body->cfg, task->unit, task->function, &bodies->arena);
        inert_find(&body->cfg, &task->world);
        body->dominators = find_dominators(&body->cfg, &bodies->arena);
        body->to_return = goal_distances_to_return(&body->cfg, &bodies->arena);
        *place = body;
    }
    return *place;
}

bool frames_dominates(const Body *body, uint32_t block, uint32_t other) {
    while (body->cfg.nodes[other].rank > body->cfg.nodes[block].rank)
        other = body->dominators[other];
    return other == block;
}

// The one beyond the function's own holds the object that receives a struct result.
static uint32_t registers_of(const FlowTask *task) {
    return task->function->registers + 1;
}

static size_t live_size(const Replay *replay) {
    return ((replay->pool.registers + replay->pool.extra_room) / 64 + 2) * sizeof(uint64_t);
}

void frames_resume(Replay *replay, const Activation *at) {
    Domain *domain = replay->domain;
    domain->at.frame = &at->frame;
    domain->unit = at->frame.task->unit;
    domain->at.place = at->frame.place;
    replay->pool.registers = registers_of(domain->task) + at->frame.height;
    replay->pool.extra_room = CALLEE_REGISTERS - at->frame.height;
}

static void find_live(Replay *replay, const Activation *at, uint32_t block, uint32_t position) {
    const Cfg *cfg = &at->body->cfg;
    if (!replay->live)
        replay->live = arena_alloc(replay->domain->arena, live_size(replay));
    memset(replay->live, 0, live_size(replay));
    if (position)
        cfg_live_before(cfg, block, position, replay->live);
    else
        memcpy(replay->live, cfg_live(cfg, block), cfg->words * sizeof(uint64_t));
    replay->domain->steps += position ? (cfg_block(cfg, block)->instrs.count - position) / 16 : 0;
    for (size_t word = 0; at->outer_live && word < live_size(replay) / sizeof(uint64_t); word++)
        replay->live[word] |= at->outer_live[word];
}

void frames_collect(Replay *replay, const Run *run) {
    find_live(replay, run->at, run->block, run->position);
    collect_state(replay->domain, run->state, replay->live, COLLECT_INSIDE);
}

bool frames_have_room(const Replay *replay, const FlowTask *callee) {
    const Frame *innermost = replay->domain->at.frame;
    if (innermost->depth >= MAX_FRAME_DEPTH || registers_of(callee) > replay->pool.extra_room)
        return false;
    for (const Frame *frame = innermost; frame; frame = frame->caller)
        if (frame->task->function == callee->function)
            return false;
    return true;
}

// Returns the registers that stay live while the callee runs, as they lie then.
static const uint64_t *suspend(Replay *replay, State *state, uint32_t shift) {
    const Run *run = replay->running;
    const IrFunction *function = run->at->frame.task->function;
    uint64_t *outer = arena_alloc(replay->domain->arena, live_size(replay));
    find_live(replay, run->at, run->block, run->position);
    for (uint32_t reg = 0; reg < replay->pool.registers; reg++) {
        if (bit_test(replay->live, reg))
            bit_set(outer, reg + shift);
        else if (reg >= function->variables && reg < function->registers)
            state->regs[reg] = VALUE_UNKNOWN;
    }
    bit_set(outer, shift - 1);
    memmove(state->regs + shift, state->regs, replay->pool.registers * sizeof(Value));
    return outer;
}

Activation *frames_enter(Replay *replay, State *state, const Call *call, const FlowTask *callee,
                         const char *subject) {
    Domain *domain = replay->domain;
    const Run *run = replay->running;
    const Body *body = frames_body(replay->bodies, callee);
    uint32_t count = registers_of(callee);
    Activation entered = {.frame = {.caller = domain->at.frame,
                                    .task = callee,
                                    .cfg = &body->cfg,
                                    .callee = call->callee,
                                    .call = domain->at.instr,
                                    .depth = domain->at.frame->depth + 1,
                                    .height = domain->at.frame->height + count,
                                    .place = run->at->frame.caller ? run->at->frame.place : domain->at.place,
                                    .subject = subject},
                          .body = body,
                          .id = hash_mix(hash_mix(run->at->id, domain->at.instr), callee->number),

                          .block = run->block,
                          .position = run->position,
                          .to_lead = goal_distances_to_leads(replay, body),
                          .outer_live = suspend(replay, state, count)};
    for (uint32_t reg = 0; reg < count; reg++)
        state->regs[reg] = reg < call->count && reg < callee->function->parameters.count
                               ? call->args[reg].value
                               : VALUE_UNKNOWN;
    state->regs[count - 1] = call->object;
    state->thread_argument = NULL;
    return arena_copy(domain->arena, &entered, sizeof entered);
}

static void end_locals(Domain *domain, State *state) {
    EACH_SYM(id, state) {
        const AccessPath *access_path = domain_path_of(domain, sym_at(state, id));
        if (access_path->kind == PATH_LOCAL && (uint32_t)access_path->step == domain->at.frame->height)
            resource_end_scope(domain, state, id);
    }
    state->thread_argument = NULL;
}

// What a callee both acquires and loses is reported there.
static const Lost *without_own_losses(Domain *domain, const Lost *lost) {
    if (!lost)
        return NULL;
    Lost copy = *lost;
    copy.next = without_own_losses(domain, lost->next);
    if (frame_contains(domain->at.frame, lost->born->frame))
        return copy.next;
    return copy.next == lost->next ? lost : arena_copy(domain->arena, &copy, sizeof copy);
}

static Returned classify(const State *state, Value result, bool is_pointer) {
    Range range = value_range(state, result);
    if (range.high < 0 || (is_pointer && range_is(&range, 0)))
        return RETURNED_FAILURE;
    if (range_is(&range, 0))
        return RETURNED_ZERO;
    return range_is(&range, 1) ? RETURNED_ONE : RETURNED_OTHER;
}

// Returns the result, which is all that is left of the frame.
static Value close_frame(Replay *replay, const Run *run) {
    Checking *checking = replay->checking;
    Domain *domain = checking->domain;
    State *state = run->state;
    const IrInstr *instr = domain_running(domain);
    uint32_t count = registers_of(domain->at.frame->task);
    Value result = step_result(checking, state, instr);
    if (instr->flags & IR_AGGREGATE) {
        Region object = {state->regs[count - 1], ir_type(domain->unit, instr->type)->size};
        heap_copy(domain, state, object, result, instr->type);
        result = VALUE_UNKNOWN;
    }
    end_locals(domain, state);
    for (uint32_t reg = 0; reg < count; reg++)
        state->regs[reg] = reg ? VALUE_UNKNOWN : result;
    memcpy(replay->live, run->at->outer_live, live_size(replay));
    bit_set(replay->live, 0);
    collect_state(domain, state, replay->live, COLLECT_INSIDE);
    state->lost = without_own_losses(domain, state->lost);
    result = state->regs[0];
    memmove(state->regs, state->regs + count, (replay->pool.registers - count) * sizeof(Value));
    return result;
}

Returned frames_leave(Replay *replay, Run *run) {
    Domain *domain = replay->domain;
    const Activation *left = run->at;
    Value result = expression_named(run->state, close_frame(replay, run));
    run->at = replay_activation(left->frame.caller);
    run->block = left->block;
    run->position = left->position + 1;
    run->is_arriving = true;
    while (run->iterations && frame_contains(&left->frame, &run->iterations->at->frame))
        run->iterations = run->iterations->before;
    frames_resume(replay, run->at);
    cursor_move_to(domain, left->frame.call);
    const IrInstr *call = domain_running(domain);
    if (call->dst != IR_NO_REG)
        run->state->regs[call->dst] = result;
    if (contract_has_outcomes(left->frame.callee->contract))
        trace_result(domain, run->state, left->frame.callee->name, result);
    return classify(run->state, result, call->flags & IR_POINTER);
}
