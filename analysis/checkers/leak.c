// The rule leak: an owned resource is lost, and the path goes on to a return or round a loop.
//
// Losses are gathered over the whole pass, since a leak is reported once, at the acquisition, with each exit
// that loses it. One that is only weakly owned counts if no path at all releases it, and is otherwise a
// suspicion.
#include "analysis/checkers/leak.h"

#include <stdlib.h>

#include "analysis/checkers/held.h"
#include "analysis/checkers/leak_log.h"
#include "analysis/checkers/omission.h"
#include "analysis/domain/context/trace.h"

// What was acquired in this iteration and is lost already need not wait for a return.
static void on_end_iteration(Checking *checking, State *state, uint32_t head_rank) {
    const Lost *kept = NULL;
    bool any = false;
    for (const Lost *lost = state->lost; lost; lost = lost->next) {
        Lost copy = *lost;
        copy.next = kept;
        uint32_t block = cfg_block_of(checking->domain->cfg, lost->born->place.instr);
        if (checking->domain->cfg->nodes[block].rank < head_rank || lost->is_anonymous) {
            kept = arena_copy(checking->domain->arena, &copy, sizeof copy);
        } else {
            leak_log_add(checking, state, lost, true);
            any = true;
        }
    }
    state->lost = any ? kept : state->lost;
}

// The candidate's 'detail' is the Leak.
static void report(Checking *checking, const Leak *leak) {
    Domain *domain = checking->domain;
    const Event *born = leak->lost.born;
    domain->at.place = (FlowPlace){born->place.instr, 0};
    domain->at.subject = born->subject;
    domain->at.call = NULL;
    domain->at.witness = trace_witness(born);
    bool is_released = domain->pass == PASS_REPLAY || bit_test(domain->released, born->place.instr);
    // A lock in another's object is a leak only if this function does release it on some path.
    if (leak->lost.is_anonymous && !is_released)
        return;
    bool is_suspected = leak->lost.is_weak && is_released;
    if (is_suspected)
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_MAYBE_LEAKED});
    Candidate *candidate = candidate_raise(
        checking, (Candidate){.rule = RULE_LEAK,
                              .dimension = leak->lost.typestate ? leak->lost.typestate->dimension : NULL,
                              .born = born,
                              .trace = leak->trace,
                              .detail = arena_copy(domain->arena, leak, sizeof *leak)});
    if (!candidate)
        return;
    candidate->offence = born;
    candidate->clues.standing = is_suspected ? FLOW_SUSPECTED : FLOW_LIKELY;
    candidate->clues.is_never_released = !is_released;
    candidate->clues.held_exits = leak->held_exits;
    candidate->clues.held_signs = leak->held_signs;
}

static void on_after_return(Checking *checking, const Return *exit) {
    Domain *domain = checking->domain;
    const State *state = exit->state;
    bool is_at_the_end = domain->is_main;
    for (const Lost *lost = state->lost; lost; lost = lost->next) {
        is_at_the_end &= lost != exit->lost_earlier;
        bool is_reclaimed = lost->typestate || (lost->born->clause_flags & CLAUSE_RECLAIMED);
        if (!(is_at_the_end && is_reclaimed))
            leak_log_add(checking, state, lost, false);
    }
    LeakLog *log = leak_log_of(checking);
    bool may_hold = domain->holds_locks && !domain->is_main && !checking->callback;
    if (checking->sought)
        held_check_sought(checking, state);
    else if (may_hold && log->lock_exits.count < MAX_LOCK_EXITS)
        VEC_PUSH(log->lock_exits, (Exit){domain_clone(domain, state), domain->at.place.instr});
    else if (may_hold)
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_SEARCH});
}

static void on_finish(Checking *checking, States *outcomes) {
    const LeakLog *log = leak_log_of(checking);
    held_check(checking, outcomes);
    for (uint32_t i = 0; i < log->leaks.count; i++)
        report(checking, &log->leaks.at[i]);
    if (!checking->callback)
        omission_propose(checking);
}

static void on_release(Checking *checking) {
    LeakLog *log = leak_log_of(checking);
    for (uint32_t i = 0; i < log->lock_exits.count; i++)
        state_drop(checking->domain->pool, log->lock_exits.at[i].state);
    free(log->lock_exits.at);
    free(log->leaks.at);
}

const Checker leak_checker = {.memory_size = sizeof(LeakLog),
                              .end_iteration = on_end_iteration,
                              .after_return = on_after_return,
                              .finish = on_finish,
                              .release = on_release};

bool leak_raise_sought(Checking *checking) {
    const LeakLog *log = leak_log_of(checking);
    for (const Leak *leak = log->leaks.at; leak != VEC_END(log->leaks); leak++) {
        if (leak->lost.born->place.instr != checking->sought_instr)
            continue;
        bool is_weak = leak->lost.is_weak && !checking->sought->is_never_released;
        if (!is_weak || checking->sought->standing == FLOW_LIKELY)
            report(checking, leak);
        return is_weak;
    }
    return false;
}
