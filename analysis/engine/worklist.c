// One pass over a function's blocks, to a fixed point.
//
// Blocks run in reverse postorder, and a loop's whole body before its head again. A head runs again only for
// a state that its earlier ones do not cover. That ends since merge.c widens and limits the visits.
#include "analysis/engine/worklist.h"

#include <stdlib.h>

#include "analysis/checkers/checkers.h"
#include "analysis/domain/context/trace.h"
#include "analysis/domain/join/abstraction.h"
#include "analysis/domain/join/collect.h"
#include "analysis/domain/memory/constraint.h"
#include "analysis/engine/merge.h"
#include "analysis/exec/branch.h"
#include "analysis/exec/returns.h"
#include "analysis/exec/step.h"

enum {
    RESULT_CLASSES = 3,
};

typedef struct Worklist {
    Solver *solver;
    const Cfg *cfg;
    States *waiting;   // by rank. A loop head keeps the states that it has run, too
    uint32_t *visits;  // by rank
    uint64_t *pending; // a set of ranks
    uint32_t lowest;   // no pending rank is lower
    uint32_t rank;     // of the block that is running
    uint32_t twins;    // that have been given out
    uint64_t *live;
    States running, next;
} Worklist;

static void stand_at(Domain *domain, const IrInstr *instr) {
    cursor_move_to(domain, (uint32_t)(instr - domain->instrs));
}

// Such a loop's test is made before states are joined at its head, while each still knows its last iteration.
static bool tests_on_arrival(const Worklist *worklist, uint32_t block) {
    return worklist->solver->domain->pass == PASS_EXACT && worklist->cfg->nodes[block].is_counting_head;
}

static bool stays_in_loop(Worklist *worklist, uint32_t index, State *state);

static void arrive(Worklist *worklist, uint32_t block, State *state) {
    Solver *solver = worklist->solver;
    Domain *domain = solver->domain;
    const CfgNode *node = &worklist->cfg->nodes[block];
    States *waiting = &worklist->waiting[node->rank];
    const uint64_t *live = cfg_live(worklist->cfg, block);
    bool is_news = true;
    state->is_collected = false;
    if (node->is_loop_head) {
        bool is_back_edge = node->rank <= worklist->rank;
        if (tests_on_arrival(worklist, block) && !stays_in_loop(worklist, block, state))
            return;
        if ((domain->pass != PASS_EXACT && !domain_is_small(domain)) || domain->pass == PASS_COARSE)
            abstraction_drop_counters(domain, state);
        collect_state(domain, state, live, COLLECT_INSIDE);
        if (is_back_edge && state->lost)
            checkers_end_iteration(solver->checking, state, node->rank);
        is_news = merge_at_loop_head(solver, waiting, state, is_back_edge, worklist->visits[node->rank]);
    } else if (state->twin) {
        if (node->predecessors > 1)
            collect_state(domain, state, live, COLLECT_INSIDE);
        merge_twin(domain, waiting, state);
    } else if ((node->predecessors > 1 || (node->ends_counting && domain->pass == PASS_EXACT)) &&
               waiting->count) {
        if (!waiting->at[0]->is_collected)
            collect_state(domain, waiting->at[0], live, COLLECT_INSIDE);
        collect_state(domain, state, live, COLLECT_INSIDE);
        uint32_t usual = 2 * state->syms.count + SYMS_BEFORE_COLLECTING;
        merge_state(solver, waiting, state);
        // Where thousands of paths meet, each would add its own stores to what the next is joined with.
        for (uint32_t i = 0; domain->pass == PASS_COARSE && i < waiting->count; i++)
            if (waiting->at[i]->syms.count > usual)
                collect_state(domain, waiting->at[i], live, COLLECT_INSIDE);
    } else {
        VEC_PUSH(*waiting, state);
    }
    if (is_news) {
        bit_set(worklist->pending, node->rank);
        worklist->lowest = node->rank < worklist->lowest ? node->rank : worklist->lowest;
    }
}

static void take_way(void *context, Way way) {
    Worklist *worklist = context;
    Domain *domain = worklist->solver->domain;
    const IrBlock *block = cfg_block(worklist->cfg, cfg_block_of(worklist->cfg, domain->at.instr));
    if (way.is_choice)
        trace_branch(domain, way.state, way.edge, way.tests_pointer);
    arrive(worklist, domain->unit->edges[block->edges.first + way.edge].block, way.state);
}

// Sends the part of the state that fails the test out of the loop. Returns whether any is left.
static bool stays_in_loop(Worklist *worklist, uint32_t index, State *state) {
    Executor *exec = worklist->solver->exec;
    Domain *domain = exec->domain;
    const IrBlock *block = cfg_block(worklist->cfg, index);
    const IrInstr *instr = &domain->unit->instrs[block->instrs.first];
    const IrInstr *jump = &domain->instrs[domain->at.place.instr];
    bool stays = true;
    for (; stays && instr->op != IR_BRANCH; instr++) {
        stand_at(domain, instr);
        stays = step_run(exec, state, instr, NULL);
    }
    if (stays) {
        stand_at(domain, instr);
        Constraint test = constraint_nonzero(step_operand(domain, state, instr->a));
        Truth truth = constraint_decide(state, test);
        State *leaving = truth == TRUTH_TRUE ? NULL : domain_clone(domain, state);
        if (leaving)
            leaving->iterations = worklist->cfg->nodes[index].rank <= worklist->rank;
        if (leaving && (truth == TRUTH_FALSE || branch_fail(domain, leaving, instr, test.a)))
            take_way(worklist, (Way){leaving, 1, true, false});
        else if (leaving)
            state_drop(domain->pool, leaving);
        stays = truth != TRUTH_FALSE && constraint_assume(domain, state, test);
        if (!stays)
            state_drop(domain->pool, state);
    }
    stand_at(domain, jump);
    return stays;
}

// The states that leave the loop have been sent on already.
static void stay_in_loop(Worklist *worklist, State *state, const IrInstr *branch) {
    Constraint test = constraint_nonzero(step_operand(worklist->solver->domain, state, branch->a));
    bool is_choice = constraint_decide(state, test) == TRUTH_EITHER;
    if (constraint_assume(worklist->solver->domain, state, test))
        take_way(worklist, (Way){state, 0, is_choice, false});
    else
        state_drop(worklist->solver->domain->pool, state);
}

static void add_outcome(void *outcomes, State *state) {
    outcomes_add(outcomes, state);
}

static void end_block(Worklist *worklist, State *state, const IrBlock *block, const IrInstr *instr) {
    Solver *solver = worklist->solver;
    Domain *domain = solver->domain;
    if (instr->op == IR_RETURN) {
        returns_run(solver->checking, state, step_result(solver->checking, state, instr),
                    instr->flags & IR_AGGREGATE, add_outcome, &solver->outcomes);
    } else if (instr->op == IR_STOP || !block->edges.count) {
        domain->modref.stops = true;
        state_drop(domain->pool, state);
    } else if (tests_on_arrival(worklist, worklist->cfg->order[worklist->rank])) {
        stay_in_loop(worklist, state, instr);
    } else {
        if (domain->pass == PASS_EXACT &&
            worklist->cfg->nodes[worklist->cfg->order[worklist->rank]].inert_end)
            state->twin = ++worklist->twins;
        branch_split(domain, state, block, take_way, worklist);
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
static void tidy_running(Worklist *worklist, uint32_t block, uint32_t position) {
    Solver *solver = worklist->solver;
    cfg_live_before(worklist->cfg, block, position, worklist->live);
    solver->domain->steps += (cfg_block(worklist->cfg, block)->instrs.count - position) / 32;
    const IrInstr *last =
        position ? &solver->domain->unit->instrs[cfg_block(worklist->cfg, block)->instrs.first + position - 1]
                 : NULL;
    bool has_resources = false;
    for (uint32_t i = 0; i < worklist->running.count; i++) {
        collect_state(solver->domain, worklist->running.at[i], worklist->live, COLLECT_INSIDE);
        has_resources |= worklist->running.at[i]->has_resources;
    }
    States classes[RESULT_CLASSES] = {0};
    for (uint32_t i = 0; i < worklist->running.count; i++)
        merge_state(solver, &classes[has_resources ? class_of_result(worklist->running.at[i], last) : 0],
                    worklist->running.at[i]);
    worklist->running.count = 0;
    for (int k = 0; k < RESULT_CLASSES; k++) {
        for (uint32_t i = 0; i < classes[k].count; i++)
            VEC_PUSH(worklist->running, classes[k].at[i]);
        free(classes[k].at);
    }
}

static void run_instr(Worklist *worklist, const IrInstr *instr) {
    for (uint32_t i = 0; i < worklist->running.count; i++) {
        stand_at(worklist->solver->domain, instr);
        State *state = worklist->running.at[i];
        worklist->solver->domain->steps += state->syms.count / 32;
        if (step_run(worklist->solver->exec, state, instr, &worklist->next))
            VEC_PUSH(worklist->next, state);
    }
    States done = worklist->running;
    worklist->running = worklist->next;
    worklist->next = done;
    worklist->next.count = 0;
}

static bool must_stop(const Solver *solver) {
    return solver->domain->steps > (solver->domain->pass == PASS_COARSE ? MAX_STEPS : solver->budget) ||
           solver->overflowed;
}

static void run_block(Worklist *worklist, uint32_t index) {
    Solver *solver = worklist->solver;
    const IrBlock *block = cfg_block(worklist->cfg, index);
    const IrInstr *first = &solver->domain->unit->instrs[block->instrs.first];
    uint32_t states = worklist->running.count;
    uint32_t syms = 0;
    for (uint32_t position = 0; worklist->running.count && !must_stop(solver); position++) {
        const IrInstr *instr = &first[position];
        const State *sample = worklist->running.at[0];
        syms = position ? syms : sample->collected_syms;
        if ((worklist->running.count > states && worklist->running.count > merge_limit(solver->domain)) ||
            sample->syms.count > 2 * syms + SYMS_BEFORE_COLLECTING) {
            tidy_running(worklist, index, position);
            states = worklist->running.count;
            syms = worklist->running.at[0]->syms.count;
        }
        if (position + 1 < block->instrs.count) {
            run_instr(worklist, instr);
            continue;
        }
        for (uint32_t i = 0; i < worklist->running.count; i++) {
            stand_at(solver->domain, instr);
            end_block(worklist, worklist->running.at[i], block, instr);
        }
        worklist->running.count = 0;
    }
}

static uint32_t first_pending(const Worklist *worklist, uint32_t from) {
    uint64_t wanted = UINT64_MAX << (from % 64);
    for (uint32_t word = from / 64; word <= worklist->cfg->count / 64; word++, wanted = UINT64_MAX)
        if (worklist->pending[word] & wanted)
            return word * 64 + (uint32_t)__builtin_ctzll(worklist->pending[word] & wanted);
    return UINT32_MAX;
}

// A loop's whole body runs before its head runs again, and a loop settles before what follows it.
static uint32_t next_rank(Worklist *worklist) {
    worklist->lowest =
        worklist->lowest == UINT32_MAX ? UINT32_MAX : first_pending(worklist, worklist->lowest);
    uint32_t head = UINT32_MAX;
    uint32_t ahead = worklist->lowest;
    for (; ahead <= worklist->rank; ahead = first_pending(worklist, ahead + 1))
        head = ahead;
    return head == UINT32_MAX || ahead <= worklist->cfg->nodes[worklist->cfg->order[head]].last_rank ? ahead
                                                                                                     : head;
}

static bool start_next_block(Worklist *worklist) {
    const Cfg *cfg = worklist->cfg;
    worklist->rank = next_rank(worklist);
    if (worklist->rank == UINT32_MAX)
        return false;
    bit_clear(worklist->pending, worklist->rank);
    worklist->visits[worklist->rank]++;
    States *waiting = &worklist->waiting[worklist->rank];
    const CfgNode *node = &cfg->nodes[cfg->order[worklist->rank]];
    bool is_loop_head = node->is_loop_head;
    for (uint32_t i = 0; i < waiting->count; i++) {
        State *state = waiting->at[i];
        state->twin = node->is_inert && !node->inert_end ? state->twin : 0;
        if (!is_loop_head || state->is_pending)
            VEC_PUSH(worklist->running, is_loop_head ? domain_clone(worklist->solver->domain, state) : state);
        state->is_pending = false;
    }
    waiting->count = is_loop_head ? waiting->count : 0;
    return true;
}

static bool does_something(const Cfg *cfg, uint32_t block) {
    IrSlice instrs = cfg_block(cfg, block)->instrs;
    for (uint32_t i = 0; i < instrs.count; i++)
        if (cfg->unit->instrs[instrs.first + i].op == IR_CALL ||
            cfg->unit->instrs[instrs.first + i].op == IR_STORE)
            return true;
    return false;
}

bool worklist_run(Solver *solver) {
    Domain *domain = solver->domain;
    const Cfg *cfg = domain->cfg;
    Worklist worklist = {.solver = solver,
                         .cfg = cfg,
                         .waiting = arena_alloc(domain->arena, cfg->count * sizeof(States)),
                         .visits = arena_alloc(domain->arena, cfg->count * sizeof(uint32_t)),
                         .pending = arena_alloc(domain->arena, (cfg->count / 64 + 1) * sizeof(uint64_t)),
                         .live = arena_alloc(domain->arena, cfg->words * sizeof(uint64_t))};
    IrSlice parameters = domain->task->function->parameters;
    State *entry = step_enter(solver->checking, parameters, parameters);
    if (cfg->nodes[0].is_loop_head)
        collect_state(domain, entry, cfg_live(cfg, 0), COLLECT_INSIDE);
    entry->is_pending = true;
    VEC_PUSH(worklist.waiting[0], entry);
    bit_set(worklist.pending, 0);
    while (!must_stop(solver) && start_next_block(&worklist)) {
        uint32_t before = domain->steps;
        run_block(&worklist, cfg->order[worklist.rank]);
        domain_discount(domain, &cfg->nodes[cfg->order[worklist.rank]], before);
    }
    for (uint32_t rank = 0; rank < cfg->count; rank++)
        state_drop_all(domain->pool, &worklist.waiting[rank]);
    for (uint32_t rank = 0; rank < cfg->count; rank++)
        solver->unreached += !worklist.visits[rank] && does_something(cfg, cfg->order[rank]);
    state_drop_all(domain->pool, &worklist.running);
    state_drop_all(domain->pool, &worklist.next);
    return !must_stop(solver);
}
