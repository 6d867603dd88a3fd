// Reads a compile database through libclang. The library takes longer to load than a run from the cache
// takes in all, so it is loaded only here.
#pragma once
#include "cli/compiler/compile.h"

// Adds the entries of folder/compile_commands.json as they are written: 'flags' is the whole command, and
// no path is resolved. Returns what went wrong, or NULL.
const char *libclang_read_database(const char *folder, Compiles *entries);
