// What a path takes on trust, and what that is worth. docs/rules.md lists the assumptions.
#include "analysis/confirm/verdict.h"

#include "analysis/checkers/stack_escape.h"
#include "analysis/confirm/loan.h"
#include "analysis/confirm/rival.h"

static bool happens_in(const Event *event, const Turn *call) {
    if (!event)
        return false;
    uint32_t instr = event->instr;
    const Frame *frame = event->frame;
    for (; frame && frame != &call->at->frame; frame = frame->caller)
        instr = frame->call;
    return frame && instr == call->instr;
}

// What is done to the resource: its death, its change of state, or else its birth.
static const Event *deed_of(const Hit *hit) {
    return hit->raised.changed ? hit->raised.changed : hit->raised.born;
}

static const Turn *find_guess(const Hit *hit) {
    const Turn *turn = hit->run.turns;
    while (turn && !(turn->kind == TURN_GUESS &&
                     (happens_in(deed_of(hit), turn) || happens_in(hit->raised.offence, turn))))
        turn = turn->before;
    return turn;
}

static bool is_annotated(const Event *event) {
    return event && event->callee && event->callee->is_annotated;
}

// A brief function that may release its argument, and returns nothing, is called in order to release it.
static bool is_by_a_releaser(const Event *deed) {
    const Frame *frame = frame_outermost(deed->frame);
    return deed->kind == EVENT_KILLED && frame->caller && replay_activation(frame)->is_about_argument &&
           frame->cfg->weight < TINY_FUNCTION && frame_instr(frame->caller, frame->call)->dst == IR_NO_REG;
}

// Whichever way a callee goes today, its caller must be ready for a block that moves, and for what the
// user's own annotations allow.
static bool holds_despite_rivals(const Hit *hit) {
    const Event *deed = deed_of(hit);
    return (deed && (deed->is_move || is_by_a_releaser(deed))) || is_annotated(deed) ||
           is_annotated(hit->raised.offence);
}

// As an allocator does that puts a header before each block in one of its modes.
static bool releases_in_two_ways(const Contract *contract) {
    EACH_CLAUSE(shifted, contract) {
        const Path *path = &contract->paths[shifted->a];
        EACH_CLAUSE(plain, contract)
            if (shifted->kind == CLAUSE_KILL && plain->kind == CLAUSE_KILL && path->kind == PATH_OFFSET &&
                path->parent == plain->a)
                return true;
    }
    return false;
}

static bool may_add_a_header(const FlowCallee *callee) {
    if (!callee || !callee->contract)
        return false;
    EACH_CLAUSE(clause, callee->contract)
        if (clause->kind == CLAUSE_FRESH && clause->low)
            return true;
    return false;
}

static bool may_have_a_header(const Event *born) {
    const Frame *frame = born->frame;
    while (frame->caller && !may_add_a_header(frame->callee))
        frame = frame->caller;
    return frame->caller || may_add_a_header(born->callee);
}

static const Turn *find_mode(Replay *replay, const Hit *hit) {
    const Event *born = hit->raised.born;
    if (hit->raised.filed_under != RULE_INVALID_KILL || !born || !may_have_a_header(born))
        return NULL;
    const Frame *frame = hit->raised.offence->frame;
    while (frame->caller && !releases_in_two_ways(frame->callee->contract))
        frame = frame->caller;
    if (!frame->caller)
        return NULL;
    Turn call = {.at = replay_activation(frame->caller), .callee = frame->callee, .instr = frame->call};
    return arena_copy(replay->domain->arena, &call, sizeof call);
}

static const Turn *own_turn(Replay *replay, uint32_t instr) {
    Turn turn = {.at = &replay->root, .instr = instr};
    return arena_copy(replay->domain->arena, &turn, sizeof turn);
}

static const Turn *find_loan(Replay *replay, const Hit *hit) {
    if (hit->raised.rule != RULE_ESCAPE || hit->raised.problem != ESCAPE_BY_STORE ||
        *(const EscapedObject *)hit->raised.detail == ESCAPED_SCOPED)
        return NULL;
    uint32_t call = loan_borrower(&replay->root.body->cfg, hit->raised.place.instr);
    return call == UINT32_MAX ? NULL : own_turn(replay, call);
}

Assumptions verdict_assumptions(Replay *replay, const Hit *hit) {
    Assumptions assumptions = {0};
    assumptions.made[hit->run.assumption] = hit->run.assumed;
    assumptions.made[ASSUMES_TARGET] = find_guess(hit);
    assumptions.made[ASSUMES_WRONG_MODE] = find_mode(replay, hit);
    assumptions.made[ASSUMES_STALE_READ] = find_loan(replay, hit);
    if (hit->is_weak)
        assumptions.made[ASSUMES_LOST_SIGHT] = own_turn(replay, hit->raised.place.instr);
    if (replay->release_ahead)
        assumptions.made[hit->is_lent ? ASSUMES_BORROWED : ASSUMES_OWNED] =
            own_turn(replay, hit->missed_release);
    if (!verdict_weigh(&assumptions) && !holds_despite_rivals(hit))
        assumptions.made[ASSUMES_UNSEEN_BRANCH] = rival_find(replay, hit);
    return assumptions;
}

AssumptionKind verdict_weigh(const Assumptions *assumptions) {
    for (AssumptionKind kind = ASSUMPTION_KINDS; --kind;)
        if (assumptions->made[kind])
            return kind;
    return ASSUMES_NOTHING;
}

static const char *own_callee(const Turn *turn) {
    const Frame *frame = frame_outermost(&turn->at->frame);
    return (frame->caller ? frame->callee : turn->callee)->name;
}

const char *verdict_helper(const Hit *hit, const Assumptions *assumptions) {
    const Turn *assumed = assumptions->made[verdict_weigh(assumptions)];
    if (assumed && assumed->at->frame.caller)
        return assumed->at->frame.callee->name;
    if (assumed && assumed->callee && assumed->callee->is_inferred)
        return assumed->callee->name;
    const Event *deed = deed_of(hit);
    if (!deed || deed->kind == EVENT_TRANSITION || is_annotated(deed) || !deed->frame->caller ||
        replay_activation(deed->frame)->is_about_result || is_by_a_releaser(deed))
        return NULL;
    for (const Turn *turn = hit->run.turns; turn; turn = turn->before)
        if (turn->kind == TURN_UNSEEN && frame_contains(&turn->at->frame, deed->frame))
            return own_callee(turn);
    return NULL;
}
