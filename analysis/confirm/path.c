// Runs one path up to its next fork, and hands the ways on to the search.
//
// Invariant: a run's state has never been joined. A loop is followed for a few iterations, then its counters
// are forgotten, and after two more the run is cut; so every run ends, and a search that cut one is
// undecided.
#include "analysis/confirm/path.h"

#include "analysis/checkers/checkers.h"
#include "analysis/checkers/leak_log.h"
#include "analysis/confirm/answers.h"
#include "analysis/confirm/belief.h"
#include "analysis/confirm/entering.h"
#include "analysis/confirm/frames.h"
#include "analysis/confirm/goal.h"
#include "analysis/confirm/overflow.h"
#include "analysis/confirm/relevance.h"
#include "analysis/confirm/rival.h"
#include "analysis/confirm/search.h"
#include "analysis/domain/context/trace.h"
#include "analysis/domain/state/value.h"
#include "analysis/exec/branch.h"
#include "analysis/exec/returns.h"
#include "analysis/exec/step.h"

// Returns whether the path has reached the candidate, and so ends.
static bool reaches_goal(Search *search, const Run *run) {
    Replay *replay = search->replay;
    Hit hit;
    checkers_take_losses(replay->checking);
    bool goes_wrong = replay->checking->candidates.count;
    if (!(goes_wrong || leak_log_of(replay->checking)->leaks.count))
        return false;
    bool is_hit = goal_take_hit(replay, &hit);
    // A rival that makes another mistake on the way is not harmless.
    if (search->rival || !is_hit)
        return search->rival && (is_hit || (goes_wrong && run->deviation));
    hit.run = *run;
    hit.is_lent = run->state->last_loan;
    if (replay->release_ahead && (hit.missed_release = belief_missed_release(replay, run)) == UINT32_MAX)
        return true;
    search->is_stale = entering_add_leads(replay, &hit);
    search->has_hit = !search->is_stale;
    search->hit = hit;
    return true;
}

// Returns whether the search goes on with the run.
static bool take_turn(Search *search, Run *run, Turn turn) {
    turn.before = run->turns;
    run->turns = arena_copy(search->replay->domain->arena, &turn, sizeof turn);
    return !search->rival || rival_allows(search, run, run->turns);
}

// The run's last turn does so.
static void assume(Run *run, AssumptionKind kind) {
    run->assumption = run->assumed ? run->assumption : kind;
    run->assumed = run->assumed ? run->assumed : run->turns;
}

static void forget_counter(const Cfg *cfg, State *state, IrReg reg) {
    if (reg >= cfg->function->variables || !bit_test(cfg->counters, reg) ||
        (sym_at(state, state->regs[reg].sym)->flags & SYM_POINTER))
        return;
    Range range = value_range(state, state->regs[reg]);
    state->regs[reg] = value_of(sym_new(state, KIND_VALUE, 0));
    if (bit_test(cfg->steppers, reg) || (range.low > 0 && !bit_test(cfg->shrinkers, reg)))
        sym_at(state, state->regs[reg].sym)->range = range_between(range.low, INT32_MAX);
}

// Each way through an inert branch would give such a sum a value of its own.
static void forget_tally(const Run *run, const IrInstr *instr) {
    const Cfg *cfg = &run->at->body->cfg;
    const CfgNode *node = &cfg->nodes[run->block];
    if (!node->is_inert || node->inert_end || instr->dst >= cfg->function->variables ||
        !bit_test(cfg->counters, instr->dst))
        return;
    State *state = run->state;
    Range range = value_range(state, state->regs[instr->dst]);
    if (range.low < 0)
        return;
    state->regs[instr->dst] = value_of(sym_new(state, KIND_VALUE, 0));
    sym_at(state, state->regs[instr->dst].sym)->range = range_between(range.low > 0, INT32_MAX);
}

// Skips the loop's further iterations. What it has put into arrays can no longer be counted.
static void forget_counters(const Run *run) {
    const Cfg *cfg = &run->at->body->cfg;
    const CfgNode *head = &cfg->nodes[run->block];
    State *state = run->state;
    for (uint32_t rank = head->rank; rank <= head->last_rank; rank++) {
        IrSlice instrs = cfg_block(cfg, cfg->order[rank])->instrs;
        for (uint32_t i = 0; i < instrs.count; i++)
            forget_counter(cfg, state, cfg->unit->instrs[instrs.first + i].dst);
    }
    for (const Cell *cell = state->cells.at; cell != VEC_END(state->cells); cell++) {
        Sym *held = sym_at(state, cell->value.sym);
        if (sym_may_be_owned(held) && held->born && cfg_is_in_loop(held->born->frame->cfg, held->born->instr))
            ownership_weaken(&held->ownership);
    }
}

static const Iteration *iteration_of(const Run *run, uint32_t head) {
    const Iteration *iteration = run->iterations;
    while (iteration && (iteration->at != run->at || iteration->head != head))
        iteration = iteration->before;
    return iteration;
}

// Returns whether the path may go round once more.
static bool count_iteration(Search *search, Run *run) {
    const Iteration *last = run->closes_iteration ? iteration_of(run, run->block) : NULL;
    Iteration iteration = {last ? last->before : run->iterations, run->at, run->block,
                           last ? last->count + 1 : 0, false};
    if (last && last->is_optional && iteration.count >= OPTIONAL_ITERATIONS &&
        iteration.count < FORCED_ITERATIONS)
        iteration.count = FORCED_ITERATIONS;
    if (iteration.count == FORCED_ITERATIONS)
        forget_counters(run);
    run->iterations = arena_copy(search->replay->domain->arena, &iteration, sizeof iteration);
    run->state->iterations = last != NULL;
    return iteration.count <= FORCED_ITERATIONS + ITERATIONS_AFTER_FORGETTING;
}

static void mind_loop_exit(Search *search, Run *run, const IrBlock *block) {
    const Cfg *cfg = &run->at->body->cfg;
    if (!run->iterations || run->iterations->at != run->at || run->iterations->is_optional)
        return;
    Iteration iteration = *run->iterations;
    for (uint32_t i = 0; i < block->edges.count; i++)
        iteration.is_optional |= cfg->nodes[cfg->unit->edges[block->edges.first + i].block].rank >
                                 cfg->nodes[iteration.head].last_rank;
    if (iteration.is_optional)
        run->iterations = arena_copy(search->replay->domain->arena, &iteration, sizeof iteration);
}

// At the start of a block, or after a call. Returns URGENCIES if the run ends here.
static Urgency arrive(Search *search, Run *run) {
    Replay *replay = search->replay;
    const CfgNode *node = &run->at->body->cfg.nodes[run->block];
    bool is_own = !run->at->frame.caller;
    bool is_head = !run->position && node->is_loop_head;
    run->is_arriving = false;
    if (is_own && !search->rival && goal_is_out_of_reach(&replay->goal, run))
        return URGENCIES;
    if (!run->position && !is_head && node->predecessors < 2)
        return URGENCY_FIRST;
    bool may_go_round = !is_head || count_iteration(search, run);
    frames_collect(replay, run);
    if (is_own && is_head && run->closes_iteration && run->state->lost) {
        checkers_end_iteration(replay->checking, run->state, node->rank);
        if (reaches_goal(search, run))
            return URGENCIES;
    }
    Urgency urgency = search_rank(search, run);
    search->has_cut |= !may_go_round && urgency != URGENCIES;
    return may_go_round ? urgency : URGENCIES;
}

typedef struct Fanout {
    Search *search;
    const Run *run;
    const IrBlock *block;
    Value condition, tested;
    TurnKind kind;
    uint32_t ways;
    bool is_guard; // a callee checks a pointer that it was given
} Fanout;

static void take_way(void *context, Way way) {
    Fanout *fanout = context;
    Search *search = fanout->search;
    Replay *replay = search->replay;
    Domain *domain = replay->domain;
    Run run = *fanout->run;
    const Cfg *cfg = &run.at->body->cfg;
    run.state = way.state;
    run.block = cfg->unit->edges[fanout->block->edges.first + way.edge].block;
    run.position = 0;
    run.is_arriving = true;
    run.closes_iteration = cfg->nodes[run.block].rank <= cfg->nodes[fanout->run->block].rank;
    Range range = value_range(run.state, fanout->tested);
    Turn turn = {.at = run.at,
                 .instr = domain->at.instr,
                 .way = way.edge,
                 .kind = (uint8_t)fanout->kind,
                 .takes_null =
                     (sym_at(run.state, fanout->tested.sym)->flags & SYM_POINTER) && range_is(&range, 0)};
    bool is_turn = fanout->block->edges.count > 1 && (way.is_choice || fanout->kind == TURN_OWN);
    fanout->ways++;
    if (is_turn && !take_turn(search, &run, turn)) {
        search_drop(search, &run);
        return;
    }
    if (way.is_choice) {
        trace_branch(domain, run.state, way.edge, way.tests_pointer);
        mind_loop_exit(search, &run, fanout->block);
        if (answers_note_test(replay, &run, fanout->tested))
            assume(&run, ASSUMES_CHANGED_ANSWER);
        else if (turn.takes_null && fanout->is_guard)
            assume(&run, ASSUMES_NULL);
        else if (fanout->kind != TURN_ASIDE && overflow_is_needed(replay, &run, fanout->condition))
            assume(&run, ASSUMES_OVERFLOW);
    }
    VEC_PUSH(search->ways, run);
}

static void push_nearest_last(Search *search) {
    const Goal *goal = &search->replay->goal;
    Run *runs = search->ways.at;
    for (uint32_t i = 1; i < search->ways.count; i++) {
        Run run = runs[i];
        uint32_t at = i;
        for (; at && goal_distance(goal, &runs[at - 1]) <= goal_distance(goal, &run); at--)
            runs[at] = runs[at - 1];
        runs[at] = run;
    }
    for (uint32_t i = 0; i < search->ways.count; i++) {
        bool has_room = search->waiting.count < MAX_WAITING_RUNS || i + 1 == search->ways.count;
        search->has_cut |= !has_room;
        if (has_room)
            search_push(search, runs[i]);
        else
            search_drop(search, &runs[i]);
    }
    search->ways.count = 0;
}

static bool is_argument(const Run *run, Value value) {
    for (uint32_t reg = 0; reg < run->at->frame.task->function->parameters.count; reg++)
        if (value_equal(run->state->regs[reg], value))
            return true;
    return false;
}

static void branch(Search *search, const Run *run, const IrBlock *block, const IrInstr *instr) {
    Replay *replay = search->replay;
    Domain *domain = replay->domain;
    bool is_own = !run->at->frame.caller;
    Value condition = instr->op == IR_BRANCH || instr->op == IR_SWITCH
                          ? step_operand(domain, run->state, instr->a)
                          : VALUE_UNKNOWN;
    Fanout fanout = {search,   run, block, condition, answers_tested(run->state, condition),
                     TURN_OWN, 0,   false};
    const CfgNode *node = &run->at->body->cfg.nodes[run->block];
    if (node->is_inert || node->inert_end)
        fanout.kind = TURN_ASIDE;
    else if (!is_own)
        fanout.kind = answers_is_given(replay, run->state, condition) ? TURN_GIVEN : TURN_UNSEEN;
    fanout.is_guard =
        fanout.kind == TURN_UNSEEN && !(instr->flags & IR_IMPLICIT) && is_argument(run, fanout.tested);
    branch_split(domain, run->state, block, take_way, &fanout);
    if (fanout.ways < block->edges.count)
        relevance_learn(replay, run->at, domain->at.instr);
    push_nearest_last(search);
}

static void leave_function(Search *search, const Run *run, const IrInstr *instr) {
    Checking *checking = search->replay->checking;
    returns_check(checking, run->state, step_result(checking, run->state, instr),
                  instr->flags & IR_AGGREGATE);
    if (!reaches_goal(search, run) && search->rival)
        rival_reach_end(search, run);
    search_drop(search, run);
}

static void end_block(Search *search, Run run, const IrBlock *block, const IrInstr *instr) {
    if (instr->op == IR_RETURN && !run.at->frame.caller) {
        leave_function(search, &run, instr);
    } else if (instr->op == IR_RETURN) {
        Turn turn = {.at = run.at, .kind = TURN_RETURN, .instr = UINT32_MAX};
        turn.way = frames_leave(search->replay, &run);
        overflow_note_return(search->replay, &run);
        if (reaches_goal(search, &run) || !take_turn(search, &run, turn))
            search_drop(search, &run);
        else
            search_push(search, run);
    } else if (instr->op == IR_STOP || !block->edges.count) {
        search_drop(search, &run);
    } else {
        branch(search, &run, block, instr);
    }
}

static uint32_t count_null_inputs(const State *state) {
    uint32_t count = 0;
    EACH_SYM(id, state) {
        const Sym *sym = sym_at(state, id);
        count += sym->access_path && (sym->flags & SYM_POINTER) && range_is(&sym->range, 0);
    }
    return count;
}

static bool is_built_in_lock(const FlowCallee *callee) {
    if (!callee || callee->is_annotated || !callee->contract)
        return false;
    EACH_CLAUSE(clause, callee->contract)
        if (clause->kind == CLAUSE_CAP && clause->final)
            return true;
    return false;
}

static TurnKind kind_of_outcome(const Callsite *site) {
    if (!site->callee || !site->callee->is_inferred)
        return TURN_GIVEN;
    return site->is_wanted || !answers_depend_on_environment(site->callee->contract) ? TURN_UNSEEN
                                                                                     : TURN_ASIDE;
}

static void push_outcomes(Search *search, const Run *before, uint32_t instr) {
    Replay *replay = search->replay;
    const States *forks = &replay->forks;
    TurnKind kind = kind_of_outcome(&replay->site);
    uint32_t fewest_nulls = UINT32_MAX;
    for (uint32_t i = 0; kind == TURN_UNSEEN && i < forks->count; i++)
        if (count_null_inputs(forks->at[i]) < fewest_nulls)
            fewest_nulls = count_null_inputs(forks->at[i]);
    for (uint32_t i = forks->count; i-- > 0;) {
        Run run = *before;
        run.state = forks->at[i];
        run.is_arriving = forks->count > 1;
        Turn turn = {.at = run.at,
                     .callee = replay->site.callee,
                     .instr = instr,
                     .way = i,
                     .kind = (uint8_t)kind,
                     .takes_null = kind == TURN_UNSEEN && count_null_inputs(run.state) > fewest_nulls};
        if (!take_turn(search, &run, turn)) {
            search_drop(search, &run);
            continue;
        }
        if (run.state->breaks_assumption && is_built_in_lock(turn.callee))
            assume(&run, ASSUMES_REFUSED_LOCK);
        if (run.state->assumes_argument && turn.callee && !run.at->frame.caller &&
            instr == replay->goal.candidate->place.instr)
            assume(&run, ASSUMES_ARGUMENT);
        run.state->breaks_assumption = run.state->assumes_argument = false;
        answers_note_stores(replay, &run);
        search_push(search, run);
    }
}

// As in 'while (list->first) drop(list->first);'. Such a loop ends only because something does update the
// link, under a name that the path has not tied to this one.
static bool reloads_the_dead(const Run *run, const IrInstr *load, Value place, uint32_t index) {
    const State *state = run->state;
    const Sym *loaded = sym_at(state, value_object(state, state->regs[load->dst]));
    const Cfg *cfg = &run->at->body->cfg;
    if (!sym_is_dead(loaded) || loaded->kind != KIND_VALUE ||
        sym_at(state, value_object(state, place))->kind != KIND_VALUE || run->at->frame.caller ||
        !run->iterations || sym_at(state, place.sym)->op == OP_INSIDE)
        return false;
    uint32_t death = cfg_block_of(cfg, loaded->died->place.instr);
    return death == run->block ? index < loaded->died->place.instr
                               : cfg->nodes[death].rank > cfg->nodes[run->block].rank;
}

static AssumptionKind assumed_by_load(Replay *replay, const Run *run, const IrInstr *load, Value place,
                                      uint32_t index) {
    if (answers_changes_variant(replay, run->state, load, place)) {
        // With no test in between, no tag can rule the second member out.
        const Event *died = sym_at(run->state, run->state->regs[load->dst].sym)->died;
        if (died->before != run->state->trace)
            return ASSUMES_TWO_VARIANTS;
    }
    return reloads_the_dead(run, load, place, index) ? ASSUMES_STALE_LINK : ASSUMES_NOTHING;
}

// Returns whether the run goes on with the next instruction. If not, it has been taken over.
static bool step(Search *search, Run *run, const IrInstr *instr) {
    Replay *replay = search->replay;
    Executor *exec = replay->exec;
    uint32_t index = exec->domain->at.instr;
    if (replay->release_ahead && !belief_allows(replay, run)) {
        search_drop(search, run);
        return false;
    }

    bool is_access = instr->op == IR_LOAD || instr->op == IR_STORE;
    Value place = is_access ? answers_place(replay, run->state, instr) : VALUE_UNKNOWN;
    uint32_t question = instr->op == IR_CALL ? answers_ask(replay, run->state, instr) : 0;
    relevance_follow(replay, run, instr);
    replay->running = run;
    replay->site = (Callsite){0};
    replay->forks.count = 0;
    if (step_run(exec, run->state, instr, &replay->forks))
        VEC_PUSH(replay->forks, run->state);

    for (uint32_t i = 0; replay->release_ahead && instr->op == IR_CALL && i < replay->forks.count; i++)
        belief_acquire(replay, replay->forks.at[i], instr);
    if (replay->site.is_guessed)
        take_turn(search, run,
                  (Turn){.at = run->at, .callee = replay->site.callee, .instr = index, .kind = TURN_GUESS});
    if (replay->site.entered) {
        run->at = replay->site.entered;
        run->block = run->position = 0;
        run->is_arriving = true;
        run->closes_iteration = false;
        run->passed_leads &= ~(1U << run->at->frame.depth);
        search_push(search, *run);
        return false;
    }
    if (reaches_goal(search, run)) {
        while (replay->forks.count)
            state_drop(&replay->pool, replay->forks.at[--replay->forks.count]);
        return false;
    }
    if (!replay->forks.count)
        relevance_learn(replay, run->at, index);
    for (uint32_t i = 0; instr->op == IR_CALL && i < replay->forks.count; i++)
        answers_note_result(replay, replay->forks.at[i], instr, question);
    run->position++;
    if (replay->forks.count != 1) {
        push_outcomes(search, run, index);
        return false;
    }
    run->state = replay->forks.at[0];
    run->state->breaks_assumption = run->state->assumes_argument = false;
    forget_tally(run, instr);
    if (instr->op == IR_INDEX && sym_at(run->state, run->state->regs[instr->dst].sym)->op == OP_INSIDE)
        range_exclude(&sym_at(run->state, run->state->regs[instr->dst].sym)->range, -1,
                      0); // NULL has no elements
    if (is_access)
        answers_note_access(replay, run, instr, place);
    else if (instr->op == IR_CALL)
        answers_note_stores(replay, run);
    AssumptionKind kind =
        instr->op == IR_LOAD ? assumed_by_load(replay, run, instr, place, index) : ASSUMES_NOTHING;
    if (kind && take_turn(search, run, (Turn){.at = run->at, .instr = index, .kind = TURN_ASIDE}))
        assume(run, kind);
    return true;
}

void path_advance(Search *search, Run run) {
    Replay *replay = search->replay;
    Domain *domain = replay->domain;
    frames_resume(replay, run.at);
    const Cfg *cfg = &run.at->body->cfg;
    const IrBlock *block = cfg_block(cfg, run.block);
    uint32_t first = block->instrs.first - cfg->function->instrs.first;
    cursor_move_to(domain, first + run.position);
    Urgency urgency = run.is_arriving ? arrive(search, &run) : URGENCY_FIRST;
    if (urgency == URGENCIES) {
        search_drop(search, &run);
        return;
    }
    if (urgency != URGENCY_FIRST) {
        search_put_off(search, run, urgency);
        return;
    }
    for (;;) {
        if (run.state->syms.count > 2 * run.state->collected_syms + SYMS_BEFORE_COLLECTING)
            frames_collect(replay, &run);
        cursor_move_to(domain, first + run.position);
        domain->steps += run.state->syms.count / 32;
        goal_pass(&replay->goal, &run, domain->at.instr);
        if (run.position + 1 == block->instrs.count)
            break;
        if (!step(search, &run, domain_running(domain)))
            return;
    }
    relevance_follow(replay, &run, domain_running(domain));
    end_block(search, run, block, domain_running(domain));
}
