// The functions that call a static function. Only its own unit counts, so the plugin, a check of one file and
// a check of the whole program all get the same answer.
#pragma once
#include "analysis/domain/limits.h"
#include "analysis/program/data/entities.h"

typedef struct Callers {
    const Function *at[MAX_CALLERS];
    uint32_t count;
} Callers;

// None, if there are too many, or if other code could call the function.
Callers callers_of(const Function *function);
