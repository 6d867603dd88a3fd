// A finding and its notes as steps, in the order in which they happen.
#pragma once
#include <stdbool.h>

#include "analysis/program/finding.h"

typedef struct Story {
    const Finding *finding;
    uint32_t count;
    uint32_t climax; // the step that is the finding itself
} Story;

Story story_of(const Finding *finding);
FindingNote story_step(const Story *story, uint32_t index);
