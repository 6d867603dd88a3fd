// The trace: the events on the way to a state, from which a finding's notes are made.
//
// Events are immutable and point backwards, so states share them. A join keeps the part that both sides have
// in common. The quick pass records no branches.
#include "analysis/domain/context/trace.h"

#include "analysis/domain/context/call.h"
#include "analysis/domain/state/value.h"

Event *trace_event(Domain *domain, const State *state, EventKind kind) {
    Event *event = arena_alloc(domain->arena, sizeof *event);
    *event = (Event){.before = state->trace,
                     .place = domain->at.place,
                     .frame = domain->at.frame,
                     .instr = domain->at.instr,
                     .depth = state->trace ? state->trace->depth + 1 : 1,
                     .kind = (uint8_t)kind};
    if (kind == EVENT_BRANCH)
        return event;
    event->subject = cursor_subject(domain);
    event->callee = domain->at.call ? domain->at.call->callee : NULL;
    event->clause = domain->at.witness.clause;
    return event;
}

const FlowCallee *trace_callee(const Event *event) {
    return event->frame && event->frame->caller ? frame_outermost(event->frame)->callee : event->callee;
}

// The trace holds the function's own branches, and a replay keeps those of its callees.
static bool keeps_trace(const Domain *domain) {
    return domain->pass != PASS_QUICK && !domain->at.frame->caller;
}

void trace_result(Domain *domain, State *state, const char *callee, Value result) {
    Range range = value_range(state, result);
    if (!keeps_trace(domain) || !callee || (range_meets(&range, 0, 0) && !range_is(&range, 0)))
        return;
    Event *event = trace_event(domain, state, EVENT_BRANCH);
    event->kind = EVENT_RESULT;
    event->subject = callee;
    event->number = range.high < 0 ? -1 : 2 * !range_is(&range, 0);
    event->is_pointer = sym_at(state, result.sym)->flags & SYM_POINTER;
    state->trace = event;
}

void trace_branch(Domain *domain, State *state, uint32_t edge, bool is_pointer) {
    if (!keeps_trace(domain))
        return;
    Event *event = trace_event(domain, state, EVENT_BRANCH);
    event->number = (int32_t)edge;
    event->is_pointer = is_pointer;
    state->trace = event;
}

void trace_alias(Domain *domain, State *state, const char *variable) {
    if (!keeps_trace(domain))
        return;
    Event *event = trace_event(domain, state, EVENT_ALIAS);
    event->subject = variable;
    state->trace = event;
}

const Event *trace_common(const Event *a, const Event *b) {
    while (a && b && a != b) {
        if (a->depth >= b->depth)
            a = a->before;
        else
            b = b->before;
    }
    return a == b ? a : NULL;
}

Witness trace_witness(const Event *event) {
    if (!event)
        return (Witness){0};
    bool is_listed = event->callee && event->callee->home == event->frame->task->number;
    uint16_t callee = is_listed ? (uint16_t)(event->callee->index + 1) : 0;
    return (Witness){event->instr + 1, callee, callee ? event->clause : 0};
}
