// Takes the summaries of mutually recursive functions to a fixed point.
//
// Each starts as pending. The members are put in an order in which few call a later one, and are swept in
// that order; after the first sweep, only those with a callee whose summary has changed. So each function's
// last solve sees its callees' final summaries. One that uses up its budget gets a vague summary, which no
// longer changes, and is solved once more at the end for its findings.
#include <stdlib.h>

#include "analysis/program/linked.h"

enum {
    MAX_SOLVES = 12
};

typedef VEC(uint64_t) Heap;

static void heap_push(Heap *heap, uint32_t priority, uint32_t item) {
    uint64_t entry = (uint64_t)priority << 32 | item;
    VEC_PUSH(*heap, entry);
    uint32_t at = heap->count - 1;
    for (; at && heap->at[(at - 1) / 2] > entry; at = (at - 1) / 2)
        heap->at[at] = heap->at[(at - 1) / 2];
    heap->at[at] = entry;
}

// Takes the item of the lowest priority, and the lowest of those.
static uint32_t heap_pop(Heap *heap, uint32_t *priority) {
    uint64_t top = heap->at[0], last = heap->at[--heap->count];
    uint32_t at = 0;
    for (uint32_t child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        child += child + 1 < heap->count && heap->at[child + 1] < heap->at[child];
        if (last <= heap->at[child])
            break;
        heap->at[at] = heap->at[child];
    }
    heap->at[at] = last;
    *priority = (uint32_t)(top >> 32);
    return (uint32_t)top;
}

typedef struct {
    uint32_t callees, callers; // those not placed yet, leaving itself out
    uint32_t position;
    uint32_t solves;
    bool is_placed, is_queued;
} Member;

typedef struct {
    Function **functions;
    Member *members;
    uint32_t *order;
    uint32_t count;
    const Edges *calls;
    Edges callers;
    Heap heap;
} Cycle;

// Lowest for a function whose callees are all placed, then for one that many wait for and that waits for few.
// This is the greedy rule of Eades, Lin and Smyth for a small feedback arc set.
static uint32_t reluctance(const Member *member) {
    if (!member->callees)
        return 0;
    return member->callers ? UINT32_MAX / 2 + member->callees - member->callers : UINT32_MAX;
}

static void place(Cycle *cycle, uint32_t placed, uint32_t position) {
    cycle->members[placed].is_placed = true;
    cycle->members[placed].position = position;
    cycle->order[position] = placed;
    for (uint32_t e = cycle->calls->first[placed]; e < cycle->calls->first[placed + 1]; e++) {
        Member *callee = &cycle->members[cycle->calls->to[e]];
        callee->callers--;
        if (!callee->is_placed)
            heap_push(&cycle->heap, reluctance(callee), cycle->calls->to[e]);
    }
    for (uint32_t e = cycle->callers.first[placed]; e < cycle->callers.first[placed + 1]; e++) {
        Member *caller = &cycle->members[cycle->callers.to[e]];
        caller->callees--;
        if (!caller->is_placed)
            heap_push(&cycle->heap, reluctance(caller), cycle->callers.to[e]);
    }
}

static void choose_order(Cycle *cycle) {
    for (uint32_t i = 0; i < cycle->count; i++)
        for (uint32_t e = cycle->calls->first[i]; e < cycle->calls->first[i + 1]; e++) {
            cycle->members[i].callees += cycle->calls->to[e] != i;
            cycle->members[cycle->calls->to[e]].callers += cycle->calls->to[e] != i;
        }
    for (uint32_t i = 0; i < cycle->count; i++)
        heap_push(&cycle->heap, reluctance(&cycle->members[i]), i);
    for (uint32_t position = 0; cycle->heap.count;) {
        uint32_t priority, next = heap_pop(&cycle->heap, &priority);
        if (!cycle->members[next].is_placed && priority == reluctance(&cycle->members[next]))
            place(cycle, next, position++);
    }
}

static void queue(Cycle *cycle, uint32_t index, uint32_t sweep) {
    Member *member = &cycle->members[index];
    if (member->is_queued || cycle->functions[index]->is_unsettled)
        return;
    member->is_queued = true;
    heap_push(&cycle->heap, sweep, member->position);
}

// Returns whether its summary changed.
static bool update(Worker *worker, Function *function, Member *member) {
    const Solution *before = function->summary;
    if (member->solves++ < MAX_SOLVES) {
        solve_function(worker, function);
        function->summary = function->latest;
    } else {
        function->summary = solve_vaguely(worker, function);
        function->is_unsettled = true;
    }
    return !before || before->summary_hash != function->summary->summary_hash;
}

static void settle(Worker *worker, Cycle *cycle) {
    for (uint32_t i = 0; i < cycle->count; i++)
        queue(cycle, i, 0);
    while (cycle->heap.count) {
        uint32_t sweep, position = heap_pop(&cycle->heap, &sweep), index = cycle->order[position];
        cycle->members[index].is_queued = false;
        if (!update(worker, cycle->functions[index], &cycle->members[index]))
            continue;
        for (uint32_t e = cycle->callers.first[index]; e < cycle->callers.first[index + 1]; e++) {
            uint32_t caller = cycle->callers.to[e];
            queue(cycle, caller, sweep + (cycle->members[caller].position <= position));
        }
    }
}

void cycle_solve(Worker *worker, Function **members, uint32_t count, const Edges *calls) {
    Cycle cycle = {.functions = members,
                   .members = memory_zeroed(count, sizeof(Member)),
                   .order = memory_zeroed(count, sizeof(uint32_t)),
                   .count = count,
                   .calls = calls,
                   .callers = edges_reversed(calls, count)};
    choose_order(&cycle);
    settle(worker, &cycle);
    for (uint32_t i = 0; i < count; i++)
        if (members[i]->is_unsettled)
            solve_function(worker, members[i]);
    free(cycle.members);
    free(cycle.order);
    free(cycle.heap.at);
    edges_free(&cycle.callers);
}
