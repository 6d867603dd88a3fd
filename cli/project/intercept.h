// Finds the compiles among the commands that `bear intercept` saw a build run.
//
// Bear's own compile database would leave out, without a word, every source that is not a plain argument with
// a known ending, or that is gone by the end of the build.
#pragma once
#include "cli/project/compile_db.h"

bool intercept_read(CompileDb *database, Atom path);
