// Finds the functions that each function-pointer location may hold, by passing them along the copies between
// locations until nothing changes. A set only grows, and one that outgrows FLOW_MAX_TARGETS widens to top:
// it is open and lists nothing. So each changes a bounded number of times.
#pragma once
#include "analysis/program/data/entities.h"

typedef struct CallTargets {
    const Symbol *functions[FLOW_MAX_TARGETS];
    uint32_t count;
    bool is_open; // it may also hold functions that are not listed
    bool is_top, is_assigned, is_queued;
    struct TargetsCopy *copies; // where its value goes
} CallTargets;

void call_targets_link(Program *program);
const CallTargets *call_targets_find(const Program *program, const Unit *unit, IrString name); // never NULL
