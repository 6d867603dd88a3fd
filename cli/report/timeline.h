// A finding and its notes as steps, in the order in which they happen.
#pragma once
#include <stdbool.h>

#include "analysis/diagnostics/finding.h"

typedef struct Timeline {
    const Finding *finding;
    uint32_t count;
    uint32_t finding_step; // the step that is the finding itself
} Timeline;

Timeline timeline_of(const Finding *finding);
FindingNote timeline_step(const Timeline *timeline, uint32_t index);
