#include "analysis/program/solve/recursion.h"

#include <stdlib.h>

#include "analysis/base/queue.h"
#include "analysis/program/solve/solution.h"

typedef struct {
    uint32_t callees, callers; // those not placed yet, leaving itself out
    uint32_t position;
    uint32_t solves;
    bool is_placed, is_feedback_vertex, is_top, is_queued;
} Member;

typedef struct {
    Worker *worker;
    Function **functions;
    Member *members;
    uint32_t *order;
    uint32_t count;
    uint32_t front, back; // the positions that are not taken yet
    const Edges *calls;
    Edges callers;
    Queue worklist;
    int64_t steps_left;
} Cycle;

// Lowest for a member that no cycle passes through any more, then for the one that the most may pass through.
static uint32_t priority_of(const Member *member) {
    uint64_t paths = (uint64_t)member->callers * member->callees;
    return paths ? (uint32_t)(UINT32_MAX - (paths < UINT32_MAX ? paths : UINT32_MAX - 1)) : 0;
}

static void offer(Cycle *cycle, uint32_t index) {
    if (!cycle->members[index].is_placed)
        queue_push(&cycle->worklist, priority_of(&cycle->members[index]), index);
}

static void place(Cycle *cycle, uint32_t index) {
    Member *member = &cycle->members[index];
    member->is_placed = true;
    member->is_feedback_vertex = member->callers && member->callees;
    member->position = member->callees && !member->callers ? --cycle->back : cycle->front++;
    cycle->order[member->position] = index;
    for (uint32_t e = cycle->calls->first[index]; e < cycle->calls->first[index + 1]; e++) {
        cycle->members[cycle->calls->to[e]].callers--;
        offer(cycle, cycle->calls->to[e]);
    }
    for (uint32_t e = cycle->callers.first[index]; e < cycle->callers.first[index + 1]; e++) {
        cycle->members[cycle->callers.to[e]].callees--;
        offer(cycle, cycle->callers.to[e]);
    }
}

static void choose_order(Cycle *cycle) {
    for (uint32_t i = 0; i < cycle->count; i++)
        for (uint32_t e = cycle->calls->first[i]; e < cycle->calls->first[i + 1]; e++) {
            cycle->members[i].callees += cycle->calls->to[e] != i;
            cycle->members[cycle->calls->to[e]].callers += cycle->calls->to[e] != i;
        }
    for (uint32_t i = 0; i < cycle->count; i++)
        if (cycle->members[i].is_top)
            place(cycle, i);
    for (uint32_t i = 0; i < cycle->count; i++)
        offer(cycle, i);
    while (cycle->worklist.count) {
        uint32_t priority, next = queue_pop(&cycle->worklist, &priority);
        if (!cycle->members[next].is_placed && priority == priority_of(&cycle->members[next]))
            place(cycle, next);
    }
}

static void queue(Cycle *cycle, uint32_t index, uint32_t sweep) {
    Member *member = &cycle->members[index];
    if (member->is_queued || member->is_top)
        return;
    member->is_queued = true;
    queue_push(&cycle->worklist, sweep, member->position);
}

// A function that calls itself settles before the sweep goes on.
static void queue_callers(Cycle *cycle, uint32_t index, uint32_t sweep) {
    for (uint32_t e = cycle->callers.first[index]; e < cycle->callers.first[index + 1]; e++) {
        uint32_t caller = cycle->callers.to[e];
        queue(cycle, caller, sweep + (cycle->members[caller].position < cycle->members[index].position));
    }
}

static void widen_to_top(Cycle *cycle, uint32_t index) {
    Function *function = cycle->functions[index];
    cycle->members[index].is_top = true;
    // A first solve has not seen the paths that go through the cycle.
    bool has_seen_all = cycle->members[index].solves > 1;
    function->summary =
        solution_top(cycle->worker, function, has_seen_all ? function->latest->result.summary : NULL);
    function->is_unsettled = !symbol_is(function->symbol, IR_SYMBOL_NORETURN);
}

// What a function that never returns does matters little to its callers, yet its changes would reach nearly
// all of them. A very large function's summary says little, and costs the most.
static void widen_at_once(Cycle *cycle) {
    for (uint32_t i = 0; i < cycle->count && cycle->count > LARGE_CYCLE; i++) {
        const Function *function = cycle->functions[i];
        if (symbol_is(function->symbol, IR_SYMBOL_NORETURN) ||
            function->ir->instrs.count > LARGE_CYCLE_MEMBER)
            widen_to_top(cycle, i);
    }
}

// Sweeping with pending feedback vertices would only use up the steps, and be repeated once they are widened.
static bool is_too_large_to_settle(const Cycle *cycle) {
    int64_t instrs = 0;
    for (uint32_t i = 0; i < cycle->count; i++)
        instrs += cycle->members[i].is_top ? 0 : cycle->functions[i]->ir->instrs.count;
    return cycle->count > LARGE_CYCLE && instrs * STEPS_TO_SETTLE_AN_INSTR > cycle->steps_left;
}

static void widen_feedback_vertices(Cycle *cycle) {
    uint32_t *waiting = memory_zeroed(cycle->worklist.count, sizeof *waiting), count = 0;
    for (uint32_t sweep; cycle->worklist.count; count++) {
        waiting[count] = cycle->order[queue_pop(&cycle->worklist, &sweep)];
        cycle->members[waiting[count]].is_queued = false;
    }
    for (uint32_t i = 0; i < cycle->count; i++) {
        if (!cycle->members[i].is_feedback_vertex || cycle->members[i].is_top)
            continue;
        widen_to_top(cycle, i);
        for (uint32_t e = cycle->callers.first[i]; e < cycle->callers.first[i + 1]; e++)
            queue(cycle, cycle->callers.to[e], 0);
    }
    for (uint32_t i = 0; i < count; i++)
        queue(cycle, waiting[i], 0);
    for (uint32_t i = 0; i < cycle->count; i++)
        cycle->members[i].solves = 0;
    free(waiting);
}

static bool is_out_of_solves(const Member *member, const Function *function) {
    if (member->solves >= 2 && function->latest->result.steps > BASE_CYCLE_STEPS)
        return true;
    return member->solves >= (member->is_feedback_vertex ? MAX_FEEDBACK_SOLVES : MAX_SOLVES);
}

// Returns whether its summary changed.
static bool update(Cycle *cycle, uint32_t index) {
    Function *function = cycle->functions[index];
    const Solution *before = function->summary;
    if (is_out_of_solves(&cycle->members[index], function)) {
        widen_to_top(cycle, index);
    } else {
        solution_update(cycle->worker, function);
        function->summary = function->latest;
        cycle->members[index].solves++;
        cycle->steps_left -= function->latest->result.steps;
    }
    return !before || before->summary_hash != function->summary->summary_hash;
}

static void sweep_until(Cycle *cycle, int64_t steps_left) {
    while (cycle->worklist.count && cycle->steps_left > steps_left) {
        uint32_t sweep, index = cycle->order[queue_pop(&cycle->worklist, &sweep)];
        cycle->members[index].is_queued = false;
        if (!cycle->members[index].is_top && update(cycle, index))
            queue_callers(cycle, index, sweep);
    }
}

void recursion_solve(Worker *worker, Function **members, uint32_t count, const Edges *calls) {
    Cycle cycle = {.worker = worker,
                   .functions = members,
                   .members = memory_zeroed(count, sizeof(Member)),
                   .order = memory_zeroed(count, sizeof(uint32_t)),
                   .count = count,
                   .back = count,
                   .calls = calls,
                   .callers = edges_reversed(calls, count),
                   .steps_left = BASE_CYCLE_STEPS + (int64_t)STEPS_PER_MEMBER * count};
    widen_at_once(&cycle);
    choose_order(&cycle);
    for (uint32_t i = 0; i < count; i++)
        queue(&cycle, i, 0);
    if (!is_too_large_to_settle(&cycle))
        sweep_until(&cycle, 0);
    if (cycle.worklist.count)
        widen_feedback_vertices(&cycle);
    sweep_until(&cycle, INT64_MIN);
    for (uint32_t i = 0; i < count; i++)
        if (cycle.members[i].is_top)
            solution_update(worker, members[i]);
    free(cycle.members);
    free(cycle.order);
    free(cycle.worklist.at);
    edges_free(&cycle.callers);
}
