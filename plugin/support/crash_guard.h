// Runs work so that its crash does not take the compiler with it.
#pragma once

#define CRASH_GUARD_OUT_OF_MEMORY "it ran out of memory"

// The work gets a stack of its own, far larger than the compiler's. Returns NULL, or what ended it;
// what it had allocated is then lost. Not for more than one thread at a time.
const char *crash_guard_run(void (*work)(void *context), void *context);
