// An earlier report at -o would pass for the result of a run that fails, crashes or is interrupted. So a run
// starts by replacing it with one that says that the check did not finish.
#pragma once
#include "cli/driver/options.h"

// Leaves alone any file that is not one of our reports.
void stale_report_void(const Options *options);
// Call it last. If that notice is still there, this puts the run's first error into it.
void stale_report_explain(const Options *options);
