// What Clang's driver adds to a compile before the plugin can watch: the flags of its configuration files,
// and the folders that it finds in a sysroot or a GCC installation.
#pragma once
#include "analysis/base/table.h"
#include "cli/compiler/compile.h"
#include "cli/compiler/toolchain.h"

// A zeroed Driver knows nothing yet.
typedef struct ClangDriver {
    Table answers; // by the hash of the question
    bool has_looked, has_own_settings;
} ClangDriver;

// A word that changes when those do. It runs Clang once for each set of flags that steers the driver.
Atom clang_driver_identity(ClangDriver *driver, const Toolchain *toolchain, const Compile *compile);
void clang_driver_free(ClangDriver *driver);
