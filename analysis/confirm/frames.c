// Enters and leaves the bodies of callees. A state's registers start with those of the innermost frame.
#include <string.h>

#include "analysis/confirm/replay.h"
#include "analysis/flow/collect.h"
#include "analysis/flow/inert.h"
#include "analysis/flow/resource.h"
#include "analysis/flow/step.h"
#include "analysis/flow/story.h"

enum {
    MAX_DEPTH = 6
};

#define NO_BLOCK UINT32_MAX

// One sweep of Cooper, Harvey and Kennedy's algorithm, which is all that a reducible graph needs.
static const uint32_t *find_dominators(const Graph *graph, Arena *arena) {
    size_t size = graph->function->blocks.count * sizeof(uint32_t);
    uint32_t *above = memset(arena_alloc(arena, size), UINT8_MAX, size);
    above[0] = 0;
    for (uint32_t rank = 0; rank < graph->count; rank++) {
        IrSlice edges = graph_block(graph, graph->order[rank])->edges;
        for (uint32_t i = 0; i < edges.count; i++) {
            uint32_t next = graph->unit->edges[edges.first + i].block;
            if (graph->nodes[next].rank <= rank)
                continue;
            uint32_t a = graph->order[rank];
            uint32_t b = above[next] == NO_BLOCK ? a : above[next];
            while (a != b) {
                uint32_t *later = graph->nodes[a].rank > graph->nodes[b].rank ? &a : &b;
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
        graph_build(&body->graph, task->unit, task->function, &bodies->arena);
        inert_find(&body->graph, &task->world);
        body->dominators = find_dominators(&body->graph, &bodies->arena);
        body->to_return = goal_distances_to_return(&body->graph, &bodies->arena);
        *place = body;
    }
    return *place;
}

bool frames_dominates(const Body *body, uint32_t block, uint32_t other) {
    while (body->graph.nodes[other].rank > body->graph.nodes[block].rank)
        other = body->dominators[other];
    return other == block;
}

bool frames_contain(const Frame *outer, const Frame *inner) {
    while (inner && inner != outer)
        inner = inner->caller;
    return inner != NULL;
}

// The one beyond the function's own holds the object that receives a struct result.
static uint32_t registers_of(const FlowTask *task) {
    return task->function->registers + 1;
}

static size_t live_size(const Replay *replay) {
    return ((replay->pool.registers + replay->pool.extra_room) / 64 + 2) * sizeof(uint64_t);
}

void frames_resume(Replay *replay, const Activation *at) {
    Solver *solver = &replay->solver;
    solver->frame = &at->frame;
    solver->unit = at->frame.task->unit;
    solver->place = at->place;
    replay->pool.registers = registers_of(solver->task) + at->frame.height;
    replay->pool.extra_room = CALLEE_REGISTERS - at->frame.height;
}

static void find_live(Replay *replay, const Activation *at, uint32_t block, uint32_t position) {
    const Graph *graph = &at->body->graph;
    if (!replay->live)
        replay->live = arena_alloc(replay->solver.arena, live_size(replay));
    memset(replay->live, 0, live_size(replay));
    if (position)
        graph_live_before(graph, block, position, replay->live);
    else
        memcpy(replay->live, graph_live(graph, block), graph->words * sizeof(uint64_t));
    replay->solver.steps += position ? (graph_block(graph, block)->instrs.count - position) / 16 : 0;
    for (size_t word = 0; at->outer_live && word < live_size(replay) / sizeof(uint64_t); word++)
        replay->live[word] |= at->outer_live[word];
}

void frames_collect(Replay *replay, const Run *run) {
    find_live(replay, run->at, run->block, run->position);
    collect_state(&replay->solver, run->state, replay->live, COLLECT_INSIDE);
}

bool frames_have_room(const Replay *replay, const FlowTask *callee) {
    const Frame *innermost = replay->solver.frame;
    if (innermost->depth >= MAX_DEPTH || registers_of(callee) > replay->pool.extra_room)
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
    uint64_t *outer = arena_alloc(replay->solver.arena, live_size(replay));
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
    Solver *solver = &replay->solver;
    const Run *run = replay->running;
    const Body *body = frames_body(replay->bodies, callee);
    uint32_t count = registers_of(callee);
    Activation entered = {.frame = {.caller = solver->frame,
                                    .task = callee,
                                    .graph = &body->graph,
                                    .callee = call->callee,
                                    .call = solver->instr,
                                    .depth = solver->frame->depth + 1,
                                    .height = solver->frame->height + count,
                                    .subject = subject},
                          .body = body,
                          .id = hash_mix(hash_mix(run->at->id, solver->instr), callee->number),
                          .place = run->at->frame.caller ? run->at->place : solver->place,
                          .block = run->block,
                          .position = run->position,
                          .to_lead = goal_distances_to_leads(replay, body),
                          .outer_live = suspend(replay, state, count)};
    for (uint32_t reg = 0; reg < count; reg++)
        state->regs[reg] = reg < call->count && reg < callee->function->parameters.count
                               ? call->args[reg].value
                               : VALUE_UNKNOWN;
    state->regs[count - 1] = call->object;
    state->loan = NULL;
    return arena_copy(solver->arena, &entered, sizeof entered);
}

static void end_locals(Solver *solver, State *state) {
    EACH_SYM(id, state) {
        const Origin *origin = solver_origin(solver, sym_at(state, id)->origin);
        if (origin->kind == ORIGIN_LOCAL && (uint32_t)origin->step == solver->frame->height)
            resource_end_scope(solver, state, id);
    }
    state->loan = NULL;
}

// What a callee both acquires and loses is reported there.
static const Lost *without_own_losses(Solver *solver, const Lost *lost) {
    if (!lost)
        return NULL;
    Lost copy = *lost;
    copy.next = without_own_losses(solver, lost->next);
    if (frames_contain(solver->frame, lost->born->frame))
        return copy.next;
    return copy.next == lost->next ? lost : arena_copy(solver->arena, &copy, sizeof copy);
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
    Solver *solver = &replay->solver;
    State *state = run->state;
    const IrInstr *instr = solver_running(solver);
    uint32_t count = registers_of(solver->frame->task);
    Value result = step_result(solver, state, instr);
    if (instr->flags & IR_AGGREGATE) {
        Region object = {state->regs[count - 1], ir_type(solver->unit, instr->type)->size};
        heap_copy(solver, state, object, result, instr->type);
        result = VALUE_UNKNOWN;
    }
    end_locals(solver, state);
    for (uint32_t reg = 0; reg < count; reg++)
        state->regs[reg] = reg ? VALUE_UNKNOWN : result;
    memcpy(replay->live, run->at->outer_live, live_size(replay));
    bit_set(replay->live, 0);
    collect_state(solver, state, replay->live, COLLECT_INSIDE);
    state->lost = without_own_losses(solver, state->lost);
    result = state->regs[0];
    memmove(state->regs, state->regs + count, (replay->pool.registers - count) * sizeof(Value));
    return result;
}

Returned frames_leave(Replay *replay, Run *run) {
    Solver *solver = &replay->solver;
    const Activation *left = run->at;
    Value result = facts_named(run->state, close_frame(replay, run));
    run->at = activation_of(left->frame.caller);
    run->block = left->block;
    run->position = left->position + 1;
    run->is_arriving = true;
    while (run->laps && frames_contain(&left->frame, &run->laps->at->frame))
        run->laps = run->laps->before;
    frames_resume(replay, run->at);
    solver_stand_at(solver, left->frame.call);
    const IrInstr *call = solver_running(solver);
    if (call->dst != IR_NO_REG)
        run->state->regs[call->dst] = result;
    if (contract_has_outcomes(left->frame.callee->contract))
        story_result(solver, run->state, left->frame.callee->name, result);
    return classify(run->state, result, call->flags & IR_POINTER);
}
