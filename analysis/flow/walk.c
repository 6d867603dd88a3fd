#include "analysis/flow/walk.h"

#include <stdlib.h>

#include "analysis/flow/collect.h"
#include "analysis/flow/exits.h"
#include "analysis/flow/facts.h"
#include "analysis/flow/join.h"
#include "analysis/flow/step.h"
#include "analysis/flow/story.h"
#include "analysis/flow/trim.h"

enum {
    MAX_SPLIT_STATES = 16,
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
    uint64_t *live;
    States running, next;
    bool tests_pointer; // the branch at hand
} Walk;

static void stand_at(Solver *solver, const IrInstr *instr) {
    uint32_t index = (uint32_t)(instr - solver->instrs);
    solver->place = (FlowPlace){index, 0};
    solver->witness = (Witness){index + 1, 0, 0};
    solver->subject = solver_text(solver, instr->text);
    solver->path = 0;
    solver->call = NULL;
    solver->steps++;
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
    } else if ((node->predecessors > 1 || (node->ends_counting && solver->pass == PASS_EXACT)) &&
               waiting->count) {
        if (!waiting->at[0]->is_collected)
            collect_state(solver, waiting->at[0], live, COLLECT_INSIDE);
        collect_state(solver, state, live, COLLECT_INSIDE);
        gather_state(solver, waiting, state);
    } else {
        VEC_PUSH(*waiting, state);
    }
    if (is_news) {
        bit_set(walk->pending, node->rank);
        walk->lowest = node->rank < walk->lowest ? node->rank : walk->lowest;
    }
}

static void take_edge(Walk *walk, State *state, const IrEdge *edges, uint32_t edge, bool goes_on) {
    if (!goes_on) {
        state_drop(walk->solver->pool, state);
        return;
    }
    retest_take_edge(walk->solver, state, edge);
    story_branch(walk->solver, state, edge, walk->tests_pointer);
    arrive(walk, edges[edge].block, state);
}

// A counter that has been stepping by one leaves "i < n" with i equal to n.
static bool ends_at_bound(Solver *solver, State *state, const IrInstr *branch, Value condition) {
    const Sym *sym = sym_at(state, condition.sym);
    if (!(branch->flags & IR_IMPLICIT) || sym->op != IR_LT || branch[-1].op != IR_BINARY ||
        branch[-1].a.kind != IR_REGISTER ||
        !bit_test(solver->graph->steppers, (uint32_t)branch[-1].a.value) || solver->pass == PASS_QUICK ||
        (!state->laps && !sym->number && sym->b.sym != SYM_CONSTANT))
        return true;
    Test equal = {IR_EQ, false, sym->a, sym->b};
    return facts_decide(state, equal) == TRUTH_FALSE || facts_assume(solver, state, equal);
}

// Sends the part of the state that fails the test out of the loop. Returns whether any is left.
static bool stays_in_loop(Walk *walk, uint32_t index, State *state) {
    Solver *solver = walk->solver;
    const IrBlock *block = graph_block(walk->graph, index);
    const IrInstr *instr = &solver->unit->instrs[block->instrs.first];
    const IrInstr *jump = &solver->instrs[solver->place.instr];
    bool tested_pointer = walk->tests_pointer;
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
        walk->tests_pointer = false;
        if (leaving) {
            leaving->laps = walk->graph->nodes[index].rank <= walk->rank;
            take_edge(walk, leaving, &solver->unit->edges[block->edges.first], 1,
                      truth == TRUTH_FALSE || (facts_assume(solver, leaving, test_negated(test)) &&
                                               ends_at_bound(solver, leaving, instr, test.a)));
        }
        stays = truth != TRUTH_FALSE && facts_assume(solver, state, test);
        if (!stays)
            state_drop(solver->pool, state);
    }
    stand_at(solver, jump);
    walk->tests_pointer = tested_pointer;
    return stays;
}

static void run_branch(Walk *walk, State *state, const IrInstr *instr, const IrEdge *edges) {
    Solver *solver = walk->solver;
    Test test = test_nonzero(step_operand(solver, state, instr->a));
    walk->tests_pointer = sym_at(state, test.a.sym)->flags & SYM_POINTER;
    Truth truth = facts_decide(state, test);
    if (truth != TRUTH_TRUE && tests_on_arrival(walk, walk->graph->order[walk->rank])) {
        take_edge(walk, state, edges, 0, truth == TRUTH_EITHER && facts_assume(solver, state, test));
        return;
    }
    if (truth != TRUTH_EITHER) {
        if (state->has_choices || (sym_at(state, test.a.sym)->flags & SYM_DECISIVE))
            story_branch(solver, state, truth == TRUTH_FALSE, walk->tests_pointer);
        arrive(walk, edges[truth == TRUTH_FALSE].block, state);
        return;
    }
    State *other = solver_clone(solver, state);
    take_edge(walk, state, edges, 0, facts_assume(solver, state, test));
    take_edge(walk, other, edges, 1,
              facts_assume(solver, other, test_negated(test)) && ends_at_bound(solver, other, instr, test.a));
}

static void run_switch(Walk *walk, State *state, const IrInstr *instr, const IrEdge *edges, uint32_t count) {
    Solver *solver = walk->solver;
    Value value = step_operand(solver, state, instr->a);
    Range rest = value_range(state, value);
    bool has_rest = true;
    for (uint32_t i = 0; i + 1 < count && has_rest; i++) {
        Range taken = range_between(edges[i].low, edges[i].high);
        if (!range_meets(&rest, taken.low, taken.high))
            continue;
        // Cases that follow each other to one place are one.
        uint32_t first = i;
        while (i + 2 < count && edges[i + 1].block == edges[i].block &&
               edges[i + 1].low == (int64_t)taken.high + 1)
            taken.high = edges[++i].high;
        State *fork = solver_clone(solver, state);
        take_edge(walk, fork, edges, first, facts_confine(solver, fork, value, &taken));
        has_rest = range_exclude(&rest, taken.low, taken.high);
    }
    for (uint32_t i = 0; has_rest && count <= 8 && i + 1 < count; i++)
        if (edges[i].low == edges[i].high)
            has_rest = facts_assume(solver, state, (Test){IR_NE, false, value, value_constant(edges[i].low)});
    take_edge(walk, state, edges, count - 1, has_rest && facts_confine(solver, state, value, &rest));
}

static void end_block(Walk *walk, State *state, const IrBlock *block, const IrInstr *instr) {
    Solver *solver = walk->solver;
    const IrEdge *edges = &solver->unit->edges[block->edges.first];
    if (instr->op == IR_BRANCH) {
        run_branch(walk, state, instr, edges);
    } else if (instr->op == IR_SWITCH) {
        run_switch(walk, state, instr, edges, block->edges.count);
    } else if (instr->op == IR_RETURN) {
        step_return(solver, state, instr);
    } else if (instr->op == IR_STOP || !block->edges.count) {
        solver->stops = true;
        state_drop(solver->pool, state);
    } else {
        for (uint32_t i = 1; i < block->edges.count; i++)
            arrive(walk, edges[i].block, solver_clone(solver, state));
        arrive(walk, edges[0].block, state);
    }
}

static uint32_t choice_for_summary(const Solver *solver, const State *state) {
    EACH_SYM(id, state)
        if (sym_at(state, id)->choice &&
            (sym_at(state, id)->kind == KIND_STANCE || (sym_at(state, id)->flags & SYM_CARRIES)) &&
            (sym_at(state, id)->kind == KIND_STANCE || solver_is_input(solver, sym_at(state, id))))
            return sym_at(state, id)->choice->id;
    return 0;
}

static void split_choices(Walk *walk, const IrInstr *instr) {
    Solver *solver = walk->solver;
    States *running = &walk->running;
    uint32_t limit = running->count + MAX_SPLIT_STATES;
    for (uint32_t i = 0; i < running->count && running->count < limit;) {
        State *state = running->at[i];
        uint32_t id = state->has_choices ? choice_needed(solver, state, instr) : 0;
        if (!id && state->has_choices && instr->op == IR_RETURN)
            id = choice_for_summary(solver, state);
        if (id)
            VEC_PUSH(*running, choice_split(solver, state, id));
        else
            i++;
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
    return solver->steps > solver->budget || solver->overflowed;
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
        if (solver->pass == PASS_FACTORED)
            split_choices(walk, instr);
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
    bool is_loop_head = graph->nodes[graph->order[walk->rank]].is_loop_head;
    for (uint32_t i = 0; i < waiting->count; i++) {
        State *state = waiting->at[i];
        if (!is_loop_head || state->is_pending)
            VEC_PUSH(walk->running, is_loop_head ? solver_clone(walk->solver, state) : state);
        state->is_pending = false;
    }
    waiting->count = is_loop_head ? waiting->count : 0;
    return true;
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
    while (!must_stop(solver) && start_next_block(&walk))
        run_block(&walk, graph->order[walk.rank]);
    for (uint32_t rank = 0; rank < graph->count; rank++)
        state_drop_all(solver->pool, &walk.waiting[rank]);
    state_drop_all(solver->pool, &walk.running);
    state_drop_all(solver->pool, &walk.next);
    return !must_stop(solver);
}
