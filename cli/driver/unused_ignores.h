// Finds the capstate-ignore comments that silence nothing, by checking once more as if there were none.
#pragma once
#include "cli/driver/ir_loader.h"

// Returns the report with an 'annotation' finding for each. It lasts as long as the arena and the report.
// The harvest's stored units must have been read.
const ProgramReport *ignores_report_unused(const ProgramReport *report, const Harvest *harvest,
                                           const ProgramOptions *options, Arena *arena);
