// Puts finished bytes where the user asked for them.
#pragma once
#include <stdbool.h>

#include "analysis/base/buffer.h"

bool output_is_stdout(const char *path); // NULL or "-"

// Replaces a regular file atomically, keeping its mode and any link to it, and makes missing folders.
// Standard output, devices and pipes are written directly.
bool output_write(const char *path, const void *bytes, size_t size, Buffer *error);

// Whether to colour what goes to this descriptor: it is a terminal, and NO_COLOR and TERM allow it.
bool output_wants_colour(int descriptor);
