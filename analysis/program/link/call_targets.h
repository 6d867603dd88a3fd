// Finds the functions that each slot may hold, by passing them along the copies between slots.
#pragma once
#include "analysis/program/data/entities.h"

typedef struct Slot {
    const Symbol *targets[FLOW_MAX_TARGETS];
    uint32_t target_count;
    bool is_open, is_crowded, is_assigned, is_queued;
    struct SlotCopy *copies; // where its value goes
} Slot;

void call_targets_link(Program *program);
const Slot *call_targets_find(const Program *program, const Unit *unit, IrString name); // never NULL
