// The leaks that a pass has met so far.
//
// Invariant: one entry for each instruction that acquires.
#include "analysis/checkers/leak_log.h"

Leak *leak_log_add(Checking *checking, const State *state, const Lost *lost, bool in_loop) {
    LeakLog *log = leak_log_of(checking);
    uint32_t at = 0;
    while (at < log->leaks.count && log->leaks.at[at].lost.born->place.instr != lost->born->place.instr)
        at++;
    Leak fresh = {.lost = *lost, .trace = state->trace, .in_loop = in_loop};
    if (at == log->leaks.count)
        VEC_PUSH(log->leaks, fresh);
    Leak *leak = &log->leaks.at[at];
    if (leak->lost.is_weak > lost->is_weak || leak->lost.is_anonymous > lost->is_anonymous)
        *leak = fresh;
    if (lost->is_weak > leak->lost.is_weak || in_loop || leak->exit_count == MAX_LEAK_EXITS)
        return leak;
    for (uint32_t i = 0; i < leak->exit_count; i++)
        if (leak->exits[i] == checking->domain->at.place.instr)
            return leak;
    leak->exits[leak->exit_count++] = checking->domain->at.place.instr;
    return leak;
}
