// Finds the files below a folder.
#pragma once
#include "cli/compiler/failures.h"
#include "cli/project/config.h"

// Adds those whose names end with 'suffix'. It leaves out hidden names, what the configuration excludes, and
// the folders that CMake and Meson keep for themselves. A folder that cannot be read is a failure.
void find_files(Atom folder, const char *suffix, const Config *config, Words *files, Failures *failures);
