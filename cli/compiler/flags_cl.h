// The flags of Microsoft's compiler, and of those that imitate it.
#pragma once
#include "cli/support/words.h"

#define FLAGS_CL_MODE "--driver-mode=cl"

bool flags_cl_is_compiler(const char *name);
// In GCC's spelling. A flag that is not known stays as it is.
WordList flags_cl_translate(WordList words);
