// The leaks that a pass has met so far.
#pragma once
#include "analysis/checkers/checker.h"

typedef struct Leak {
    Lost lost;
    const Event *trace;
    uint32_t exits[MAX_LEAK_EXITS], exit_count;
    uint64_t held_exits; // as in FlowClues
    uint8_t held_signs;
    bool in_loop;
} Leak;

typedef struct Exit {
    State *state; // register 0 holds the result
    uint32_t instr;
} Exit;

// The memory of the leak checker.
typedef struct LeakLog {
    VEC(Leak) leaks;      // one for each acquisition
    VEC(Exit) lock_exits; // kept once some path holds a lock or a reference
} LeakLog;

// Adds the exit at the cursor to the leak of that acquisition. A certain loss replaces a weak one.
Leak *leak_log_add(Checking *checking, const State *state, const Lost *lost, bool in_loop);

static inline LeakLog *leak_log_of(const Checking *checking) {
    return checking->memory[RULE_LEAK];
}
