// Looks for the compile database that goes with a command's inputs.
#pragma once
#include "cli/project/plan.h"

// The folder that holds all of the inputs; the current one if there are none. Of the files of
// --changed, only the C files count.
Atom compile_db_search_start(WordList inputs, bool are_changes);

// Sets the request's database, if it has use for one. Fails only if one that was asked for is not there.
bool compile_db_search(PlanRequest *request);
