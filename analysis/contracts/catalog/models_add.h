// Reads a user's .caps file into the Models. It binds each entry once, to find its mistakes.
#pragma once
#include "analysis/contracts/models/models.h"

// On failure these append "path:line:column: error: cause" (or "path: error: cause"), with no newline, and
// add no model. A later file's model of a function replaces an earlier one's.
bool models_add_file(Models *models, const char *path, Buffer *error);
bool models_add_text(Models *models, const char *path, const char *text, size_t size, Buffer *error);
