// --write-baseline: records a run's findings, and keeps the old entries of the code that it did not check.
#pragma once
#include "cli/driver/run.h"
#include "cli/report/report.h"

bool record_baseline(const Run *run, const Report *report, const char *path); // the run has its program
