// Finds the capstate-ignore comments that silence nothing, by checking once more as if there were none.
#pragma once
#include "cli/driver/ir_loader.h"

// Returns the report with an 'annotation' finding for each. It lasts as long as the arena and the report.
// The loader's stored units must have been read.
const ProgramReport *unused_ignores_report(const ProgramReport *report, const IrLoader *loader,
                                           const ProgramOptions *options, Arena *arena);
