// The Clang to run, with the plugin and the header that go with it.
#pragma once
#include "cli/support/words.h"

// The major versions that are looked for.
enum {
    OLDEST_CLANG = 10,
    NEWEST_CLANG = 50
};

typedef struct Toolchain {
    Atom compiler;   // absolute
    bool is_wrapped; // by a script
    int major;
    Atom plugin;
    Atom include; // the folder of capstate.h
} Toolchain;

// 'wanted' is the value of --cc, or NULL. On failure it says what to install or build.
bool toolchain_find(Toolchain *toolchain, const char *wanted);
