// Finds the capstate-ignore comments.
#pragma once
#include "plugin/source/spans.h"

namespace capstate {

// Covers the files that the unit has spans in, so call it last.
void collect_ignores(const Sources &sources, const LangOptions &language, Tables &tables);

} // namespace capstate
