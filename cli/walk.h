// Finds the files below a folder.
#pragma once
#include "cli/config.h"
#include "cli/failures.h"

// Adds those whose names end with 'suffix'. It leaves out hidden names, what the configuration excludes, and
// the folders that CMake and Meson keep for themselves. A folder that cannot be read is a failure.
void walk_folder(Atom folder, const char *suffix, const Config *config, Words *files, Failures *failures);
