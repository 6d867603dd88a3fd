#include "analysis/flow/walk.h"

#include <stdlib.h>

#include "analysis/flow/branch.h"
#include "analysis/flow/collect.h"
#include "analysis/flow/exits.h"
#include "analysis/flow/facts.h"
#include "analysis/flow/join.h"
#include "analysis/flow/step.h"
#include "analysis/flow/story.h"
#include "analysis/flow/trim.h"

enum {
    RESULT_CLASSES = 3,
    SYMS_BEFORE_COLLECTING = 96
};

typedef struct Walk {
    Solver *solver;
    const Graph *graph;
    States *waiting;   // by rank. A loop head keeps the states that it has run, too
    uint32_t *visits;  // by rank
    uint64_t *pending; // a set of ranks
    uint32_t lowest;   // no pending rank is lower
    uint32_t rank;     // of the block that is running
    uint32_t twins;    // that have been given out
    uint64_t *live;
    States running, next;
} Walk;

static void stand_at(Solver *solver, const IrInstr *instr) {
    solver_stand_at(solver, (uint32_t)(instr - solver->instrs));
}

// Such a loop's test is made before states are joined at its head, while each still knows its last lap.
static bool tests_on_arrival(const Walk *walk, uint32_t block) {
    return walk->solver->pass == PASS_EXACT && walk->graph->nodes[block].is_counting_head;
}

static bool stays_in_loop(Walk *walk, uint32_t index, State *state);

static void arrive(Walk *walk, uint32_t block, State *state) {
    Solver *solver = walk->solver;
    const Node *node = &walk->graph->nodes[block];
    States *waiting = &walk->waiting[node->rank];
    const uint64_t *live = graph_live(walk->graph, block);
    bool is_news = true;
    state->is_collected = false;
    if (node->is_loop_head) {
        bool is_back_edge = node->rank <= walk->rank;
        if (tests_on_arrival(walk, block) && !stays_in_loop(walk, block, state))
            return;
        if ((solver->pass != PASS_EXACT && !solver_is_small(solver)) || solver->pass == PASS_COARSE)
            trim_counters(solver, state);
        collect_state(solver, state, live, COLLECT_INSIDE);
        if (is_back_edge && state->lost)
            leaks_close_lap(solver, state, node->rank);
        is_news = gather_at_loop_head(solver, waiting, state, is_back_edge, walk->visits[node->rank]);
    } else if (state->twin) {
        if (node->predecessors > 1)
            collect_state(solver, state, live, COLLECT_INSIDE);
        gather_twin(solver, waiting, state);
    } else if ((node->predecessors > 1 || (node->ends_counting && solver->pass == PASS_EXACT)) &&
               waiting->count) {
        if (!waiting->at[0]->is_collected)
            collect_state(solver, waiting->at[0], live, COLLECT_INSIDE);
        collect_state(solver, state, live, COLLECT_INSIDE);
        uint32_t usual = 2 * state->syms.count + SYMS_BEFORE_COLLECTING;
        gather_state(solver, waiting, state);
        // Where thousands of paths meet, each would add its own stores to what the next is joined with.
        for (uint32_t i = 0; solver->pass == PASS_COARSE && i < waiting->count; i++)
            if (waiting->at[i]->syms.count > usual)
                collect_state(solver, waiting->at[i], live, COLLECT_INSIDE);
    } else {
        VEC_PUSH(*waiting, state);
    }
    if (is_news) {
        bit_set(walk->pending, node->rank);
        walk->lowest = node->rank < walk->lowest ? node->rank : walk->lowest;
    }
}

static void take_way(void *context, Way way) {
    Walk *walk = context;
    Solver *solver = walk->solver;
    const IrBlock *block = graph_block(walk->graph, graph_block_of(walk->graph, solver->instr));
    if (way.is_choice)
        story_branch(solver, way.state, way.edge, way.tests_pointer);
    arrive(walk, solver->unit->edges[block->edges.first + way.edge].block, way.state);
}

// Sends the part of the state that fails the test out of the loop. Returns whether any is left.
static bool stays_in_loop(Walk *walk, uint32_t index, State *state) {
    Solver *solver = walk->solver;
    const IrBlock *block = graph_block(walk->graph, index);
    const IrInstr *instr = &solver->unit->instrs[block->instrs.first];
    const IrInstr *jump = &solver->instrs[solver->place.instr];
    bool stays = true;
    for (; stays && instr->op != IR_BRANCH; instr++) {
        stand_at(solver, instr);
        stays = step_run(solver, state, instr, NULL);
    }
    if (stays) {
        stand_at(solver, instr);
        Test test = test_nonzero(step_operand(solver, state, instr->a));
        Truth truth = facts_decide(state, test);
        State *leaving = truth == TRUTH_TRUE ? NULL : solver_clone(solver, state);
        if (leaving)
            leaving->laps = walk->graph->nodes[index].rank <= walk->rank;
        if (leaving && (truth == TRUTH_FALSE || branch_fail(solver, leaving, instr, test.a)))
            take_way(walk, (Way){leaving, 1, true, false});
        else if (leaving)
            state_drop(solver->pool, leaving);
        stays = truth != TRUTH_FALSE && facts_assume(solver, state, test);
        if (!stays)
            state_drop(solver->pool, state);
    }
    stand_at(solver, jump);
    return stays;
}

// The states that leave the loop have been sent on already.
static void stay_in_loop(Walk *walk, State *state, const IrInstr *branch) {
    Test test = test_nonzero(step_operand(walk->solver, state, branch->a));
    bool is_choice = facts_decide(state, test) == TRUTH_EITHER;
    if (facts_assume(walk->solver, state, test))
        take_way(walk, (Way){state, 0, is_choice, false});
    else
        state_drop(walk->solver->pool, state);
}

static void end_block(Walk *walk, State *state, const IrBlock *block, const IrInstr *instr) {
    Solver *solver = walk->solver;
    if (instr->op == IR_RETURN) {
        exit_return(solver, state, step_result(solver, state, instr), instr->flags & IR_AGGREGATE);
    } else if (instr->op == IR_STOP || !block->edges.count) {
        solver->stops = true;
        state_drop(solver->pool, state);
    } else if (tests_on_arrival(walk, walk->graph->order[walk->rank])) {
        stay_in_loop(walk, state, instr);
    } else {
        if (solver->pass == PASS_EXACT && walk->graph->nodes[walk->graph->order[walk->rank]].inert_end)
            state->twin = ++walk->twins;
        branch_split(solver, state, block, take_way, walk);
    }
}

// What a call has just returned is about to be tested, and tells what it did with a resource.
static int class_of_result(const State *state, const IrInstr *call) {
    if (!call || call->op != IR_CALL || call->dst == IR_NO_REG)
        return 0;
    Range range = value_range(state, state->regs[call->dst]);
    return range.high < 0 ? 1 : 2 * range_is(&range, 0);
}

// Calls fork states within a block, and long blocks gather garbage.
static void tidy_running(Walk *walk, uint32_t block, uint32_t position) {
    Solver *solver = walk->solver;
    graph_live_before(walk->graph, block, position, walk->live);
    solver->steps += (graph_block(walk->graph, block)->instrs.count - position) / 32;
    const IrInstr *last =
        position ? &solver->unit->instrs[graph_block(walk->graph, block)->instrs.first + position - 1] : NULL;
    bool has_resources = false;
    for (uint32_t i = 0; i < walk->running.count; i++) {
        collect_state(solver, walk->running.at[i], walk->live, COLLECT_INSIDE);
        has_resources |= walk->running.at[i]->has_resources;
    }
    States classes[RESULT_CLASSES] = {0};
    for (uint32_t i = 0; i < walk->running.count; i++)
        gather_state(solver, &classes[has_resources ? class_of_result(walk->running.at[i], last) : 0],
                     walk->running.at[i]);
    walk->running.count = 0;
    for (int k = 0; k < RESULT_CLASSES; k++) {
        for (uint32_t i = 0; i < classes[k].count; i++)
            VEC_PUSH(walk->running, classes[k].at[i]);
        free(classes[k].at);
    }
}

static void run_instr(Walk *walk, const IrInstr *instr) {
    for (uint32_t i = 0; i < walk->running.count; i++) {
        stand_at(walk->solver, instr);
        State *state = walk->running.at[i];
        walk->solver->steps += state->syms.count / 32;
        if (step_run(walk->solver, state, instr, &walk->next))
            VEC_PUSH(walk->next, state);
    }
    States done = walk->running;
    walk->running = walk->next;
    walk->next = done;
    walk->next.count = 0;
}

static bool must_stop(const Solver *solver) {
    return solver->steps > (solver->pass == PASS_COARSE ? MAX_STEPS : solver->budget) || solver->overflowed;
}

static void run_block(Walk *walk, uint32_t index) {
    Solver *solver = walk->solver;
    const IrBlock *block = graph_block(walk->graph, index);
    const IrInstr *first = &solver->unit->instrs[block->instrs.first];
    uint32_t states = walk->running.count;
    uint32_t syms = 0;
    for (uint32_t position = 0; walk->running.count && !must_stop(solver); position++) {
        const IrInstr *instr = &first[position];
        const State *sample = walk->running.at[0];
        syms = position ? syms : sample->collected_syms;
        if ((walk->running.count > states && walk->running.count > gather_limit(solver)) ||
            sample->syms.count > 2 * syms + SYMS_BEFORE_COLLECTING) {
            tidy_running(walk, index, position);
            states = walk->running.count;
            syms = walk->running.at[0]->syms.count;
        }
        if (position + 1 < block->instrs.count) {
            run_instr(walk, instr);
            continue;
        }
        for (uint32_t i = 0; i < walk->running.count; i++) {
            stand_at(solver, instr);
            end_block(walk, walk->running.at[i], block, instr);
        }
        walk->running.count = 0;
    }
}

static uint32_t first_pending(const Walk *walk, uint32_t from) {
    uint64_t wanted = UINT64_MAX << (from % 64);
    for (uint32_t word = from / 64; word <= walk->graph->count / 64; word++, wanted = UINT64_MAX)
        if (walk->pending[word] & wanted)
            return word * 64 + (uint32_t)__builtin_ctzll(walk->pending[word] & wanted);
    return UINT32_MAX;
}

// A loop's whole body runs before its head runs again, and a loop settles before what follows it.
static uint32_t next_rank(Walk *walk) {
    walk->lowest = walk->lowest == UINT32_MAX ? UINT32_MAX : first_pending(walk, walk->lowest);
    uint32_t head = UINT32_MAX;
    uint32_t ahead = walk->lowest;
    for (; ahead <= walk->rank; ahead = first_pending(walk, ahead + 1))
        head = ahead;
    return head == UINT32_MAX || ahead <= walk->graph->nodes[walk->graph->order[head]].last_rank ? ahead
                                                                                                 : head;
}

static bool start_next_block(Walk *walk) {
    const Graph *graph = walk->graph;
    walk->rank = next_rank(walk);
    if (walk->rank == UINT32_MAX)
        return false;
    bit_clear(walk->pending, walk->rank);
    walk->visits[walk->rank]++;
    States *waiting = &walk->waiting[walk->rank];
    const Node *node = &graph->nodes[graph->order[walk->rank]];
    bool is_loop_head = node->is_loop_head;
    for (uint32_t i = 0; i < waiting->count; i++) {
        State *state = waiting->at[i];
        state->twin = node->is_inert && !node->inert_end ? state->twin : 0;
        if (!is_loop_head || state->is_pending)
            VEC_PUSH(walk->running, is_loop_head ? solver_clone(walk->solver, state) : state);
        state->is_pending = false;
    }
    waiting->count = is_loop_head ? waiting->count : 0;
    return true;
}

static bool does_something(const Graph *graph, uint32_t block) {
    IrSlice instrs = graph_block(graph, block)->instrs;
    for (uint32_t i = 0; i < instrs.count; i++)
        if (graph->unit->instrs[instrs.first + i].op == IR_CALL ||
            graph->unit->instrs[instrs.first + i].op == IR_STORE)
            return true;
    return false;
}

bool walk_function(Solver *solver) {
    const Graph *graph = solver->graph;
    Walk walk = {.solver = solver,
                 .graph = graph,
                 .waiting = arena_alloc(solver->arena, graph->count * sizeof(States)),
                 .visits = arena_alloc(solver->arena, graph->count * sizeof(uint32_t)),
                 .pending = arena_alloc(solver->arena, (graph->count / 64 + 1) * sizeof(uint64_t)),
                 .live = arena_alloc(solver->arena, graph->words * sizeof(uint64_t))};
    IrSlice parameters = solver->task->function->parameters;
    State *entry = step_enter(solver, parameters, parameters);
    if (graph->nodes[0].is_loop_head)
        collect_state(solver, entry, graph_live(graph, 0), COLLECT_INSIDE);
    entry->is_pending = true;
    VEC_PUSH(walk.waiting[0], entry);
    bit_set(walk.pending, 0);
    while (!must_stop(solver) && start_next_block(&walk)) {
        uint32_t before = solver->steps;
        run_block(&walk, graph->order[walk.rank]);
        solver_discount(solver, &graph->nodes[graph->order[walk.rank]], before);
    }
    for (uint32_t rank = 0; rank < graph->count; rank++)
        state_drop_all(solver->pool, &walk.waiting[rank]);
    for (uint32_t rank = 0; rank < graph->count; rank++)
        solver->unreached += !walk.visits[rank] && does_something(graph, graph->order[rank]);
    state_drop_all(solver->pool, &walk.running);
    state_drop_all(solver->pool, &walk.next);
    return !must_stop(solver);
}
