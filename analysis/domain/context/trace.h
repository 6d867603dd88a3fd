// The trace: the events on the way to a state, from which a finding's notes are made.
#pragma once
#include "analysis/domain/context/domain.h"

// An event at the cursor.
Event *trace_event(Domain *domain, const State *state, EventKind kind);
// What the function itself called, where the event may lie deeper.
const FlowCallee *trace_callee(const Event *event);
void trace_result(Domain *domain, State *state, const char *callee, Value result);
void trace_branch(Domain *domain, State *state, uint32_t edge, bool is_pointer);
void trace_alias(Domain *domain, State *state, const char *variable);
const Event *trace_common(const Event *a, const Event *b);
Witness trace_witness(const Event *event); // in the event's own frame
