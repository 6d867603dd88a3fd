// What makes a finding only possible once the whole report is known.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/diagnostics/finding.h"

// Makes a confirmed finding a possible one.
void possible_assume(Finding *finding, const char *assumption, Arena *arena);

// Many findings of one rule that blame one helper's conditional deed say more about the checker than about
// the program. They become one, which is possible and lists the others. 'helpers' has a name or NULL for each
// finding. Returns how many are left.
uint32_t possible_merge_alike(Finding *findings, const char *const *helpers, uint32_t count, Arena *arena);
