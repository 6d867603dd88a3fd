// What a path takes on trust, and what that is worth. docs/rules.md lists the assumptions.
#include "analysis/confirm/replay.h"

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
    return hit->draft.leads[1] ? hit->draft.leads[1] : hit->draft.leads[0];
}

static const Turn *find_guess(const Hit *hit) {
    const Turn *turn = hit->run.turns;
    while (turn && !(turn->kind == TURN_GUESS &&
                     (happens_in(deed_of(hit), turn) || happens_in(hit->draft.offence, turn))))
        turn = turn->before;
    return turn;
}

static bool is_annotated(const Event *event) {
    return event && event->callee && event->callee->is_annotated;
}

// A brief function that may release its argument, and returns nothing, is called in order to release it.
static bool is_by_a_releaser(const Event *deed) {
    const Frame *frame = deed->frame;
    while (frame->depth > 1)
        frame = frame->caller;
    return deed->kind == EVENT_KILLED && frame->caller && activation_of(frame)->is_about_argument &&
           frame->graph->weight < TINY_FUNCTION && frame_instr(frame->caller, frame->call)->dst == IR_NO_REG;
}

// Whichever way a callee goes today, its caller must be ready for a block that moves, and for what the
// user's own annotations allow.
static bool holds_despite_rivals(const Hit *hit) {
    const Event *deed = deed_of(hit);
    return (deed && (deed->is_move || is_by_a_releaser(deed))) || is_annotated(deed) ||
           is_annotated(hit->draft.offence);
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

static const Turn *find_mode(Replay *replay, const Hit *hit) {
    const Event *born = hit->draft.leads[0];
    bool is_from_a_helper = born && (born->frame->caller || (born->callee && born->callee->is_inferred));
    if (hit->draft.finding.rule != RULE_INVALID_KILL || !is_from_a_helper)
        return NULL;
    const Frame *frame = hit->draft.offence->frame;
    while (frame->caller && !releases_in_two_ways(frame->callee->contract))
        frame = frame->caller;
    if (!frame->caller)
        return NULL;
    Turn call = {.at = activation_of(frame->caller), .callee = frame->callee, .instr = frame->call};
    return arena_copy(replay->solver.arena, &call, sizeof call);
}

Assumptions verdict_assumptions(Replay *replay, const Hit *hit) {
    Assumptions assumptions = {0};
    assumptions.made[hit->run.assumption] = hit->run.assumed;
    assumptions.made[ASSUMES_TARGET] = find_guess(hit);
    assumptions.made[ASSUMES_WRONG_MODE] = find_mode(replay, hit);
    if (hit->is_loose) {
        Turn birth = {.at = &replay->root, .instr = hit->draft.finding.place.instr};
        assumptions.made[ASSUMES_LOST_SIGHT] = arena_copy(replay->solver.arena, &birth, sizeof birth);
    }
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

static const char *way_taken(Arena *arena, const Turn *turn) {
    const IrInstr *instr = turn_instr(turn);
    const char *condition = ir_string(turn->at->frame.task->unit, instr->text);
    if (turn->callee)
        return arena_format(arena, "'%s' can go this way here", turn->callee->name);
    if (instr->op == IR_BRANCH)
        return arena_format(arena, "'%s' can be %s", condition, turn->way ? "false" : "true");
    return arena_format(arena, "'%s' can take this case", condition);
}

const char *verdict_words(Arena *arena, AssumptionKind kind, const Turn *turn, const char *subject) {
    switch (kind) {
    case ASSUMES_UNSEEN_BRANCH:
        if (turn->callee)
            return arena_format(arena, "%s, which its caller does not test", way_taken(arena, turn));
        return arena_format(arena, "%s in '%s', which its caller neither sets nor tests",
                            way_taken(arena, turn), turn->at->frame.callee->name);
    case ASSUMES_NULL:
        return arena_format(arena, "'%s' can be given a null pointer, so that %s",
                            turn->at->frame.callee->name, way_taken(arena, turn));
    case ASSUMES_CHANGED_ANSWER:
        return arena_format(arena, "%s here, though it was not before", way_taken(arena, turn));
    case ASSUMES_STALE_LINK:
        return "nothing has updated this pointer since the last time round the loop";
    case ASSUMES_TWO_VARIANTS:
        return "two members of one union are in use at once";
    case ASSUMES_OVERFLOW:
        return arena_format(arena, "a number reaches the limit of its type, so that %s",
                            way_taken(arena, turn));
    case ASSUMES_WRONG_MODE:
        return arena_format(arena, "'%s', which releases blocks in two ways, takes the wrong one",
                            turn->callee->name);
    case ASSUMES_ARGUMENT:
        return arena_format(arena, "'%s' can be given the arguments for which it acquires something",
                            turn->callee->name);
    case ASSUMES_REFUSED_LOCK:
        return arena_format(arena, "'%s' can fail, which it does not for a default lock", turn->callee->name);
    case ASSUMES_TARGET:
        return arena_format(arena, "'%s' holds the same function here as in other objects",
                            ir_string(turn->at->frame.task->unit, turn_instr(turn)->text));
    case ASSUMES_LOST_SIGHT:
        return arena_format(arena, "'%s' is not released through another name", subject);
    default:
        return "a run can take this path: the search for one reached its budget";
    }
}

static const char *own_callee(const Turn *turn) {
    const Frame *frame = &turn->at->frame;
    while (frame->depth > 1)
        frame = frame->caller;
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
        activation_of(deed->frame)->is_about_result || is_by_a_releaser(deed))
        return NULL;
    for (const Turn *turn = hit->run.turns; turn; turn = turn->before)
        if (turn->kind == TURN_UNSEEN && frames_contain(&turn->at->frame, deed->frame))
            return own_callee(turn);
    return NULL;
}
