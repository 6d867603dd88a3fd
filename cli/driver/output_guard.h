// Keeps every command from writing over a file of the user's: a slip of -o must not cost a source, a model,
// a baseline or the configuration.
#pragma once
#include "cli/driver/run.h"

// Each returns false after saying which file is in the way. They know a file by its name and by what the run
// has read so far, so ask before the work, to fail early, and again after it.
bool output_guard_check_all(const Run *run); // those that the options name
bool output_guard_check(const Run *run, const char *path, const char *option);

// What a file of this name is to a check, such as "source file"; or NULL.
const char *output_guard_role_by_name(const char *path);
