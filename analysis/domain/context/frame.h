// One run of a function's body. A pass has only the function's own frame; confirmation also enters callees.
#pragma once
#include "analysis/domain/task.h"
#include "analysis/ir/cfg.h"

// What the function that is checked calls a value that it has passed on.
typedef struct Naming {
    const struct Naming *next;
    uint32_t source; // as in Sym
    const char *text;
} Naming;

// One run of a body. Only a replay has more than the function's own.
typedef struct Frame {
    const struct Frame *caller;
    const FlowTask *task;
    const Cfg *cfg;
    const FlowCallee *callee;
    uint32_t call;   // the caller's instruction
    uint32_t depth;  // of calls
    FlowPlace place; // of the outermost call, in the function that is checked
    // A state's registers start with those of the innermost frame. The function's own lie this far up.
    uint32_t height;
    const char *subject; // what the function that is checked calls the resource in question
    const Naming *namings;
} Frame;

static inline const IrInstr *frame_instr(const Frame *frame, uint32_t instr) {
    return &frame->task->unit->instrs[frame->task->function->instrs.first + instr];
}

static inline bool frame_contains(const Frame *outer, const Frame *inner) {
    while (inner && inner != outer)
        inner = inner->caller;
    return inner != NULL;
}

// The frame of the callee that the checked function itself called, or its own.
static inline const Frame *frame_outermost(const Frame *frame) {
    while (frame->depth > 1)
        frame = frame->caller;
    return frame;
}
