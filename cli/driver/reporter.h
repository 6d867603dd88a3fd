// From a run's findings to what the user gets: the filters, the baseline, the reports and the totals.
#pragma once
#include "cli/driver/run.h"
#include "cli/report/baseline.h"
#include "cli/support/message.h"

typedef struct Reporter {
    ReportFormat format;
    const char *path; // NULL for standard output
    bool adds_text;   // on standard output, beside the report
    Baseline *baseline;
} Reporter;

// Call it before the work, so that a wrong format or a bad baseline fails at once.
bool reporter_prepare(Reporter *reporter, const Run *run, ReportFormat default_format);
bool reporter_needs_program(const Reporter *reporter, const Run *run); // and not only its report
ExitStatus reporter_deliver(const Reporter *reporter, const Run *run);
void reporter_free(Reporter *reporter);
