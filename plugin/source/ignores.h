// Finds the capstate-ignore comments.
#pragma once
#include "plugin/source/spans.h"

namespace capstate {

// Covers the files that the unit has spans in, so call it last.
void ignores_collect(const Spans &spans, const LangOptions &language, Tables &tables);

} // namespace capstate
