// Enters and leaves the bodies of callees. A state's registers start with those of the innermost frame.
#pragma once
#include "analysis/confirm/replay.h"

const Body *frames_body(Bodies *bodies, const FlowTask *task);
bool frames_dominates(const Body *body, uint32_t block, uint32_t other);
void frames_resume(Replay *replay, const Activation *at);
void frames_collect(Replay *replay, const Run *run);
bool frames_have_room(const Replay *replay, const FlowTask *callee);
Activation *frames_enter(Replay *replay, State *state, const Call *call, const FlowTask *callee,
                         const char *subject);
// The cursor stands at an IR_RETURN. Leaves the run after the call.
Returned frames_leave(Replay *replay, Run *run);
