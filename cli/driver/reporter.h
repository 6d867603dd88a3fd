// From a run's findings to what the user gets: the filters, the baseline, the reports and the totals.
#pragma once
#include "cli/driver/run.h"
#include "cli/report/baseline.h"
#include "cli/support/message.h"

typedef struct Verdict {
    ReportFormat format;
    const char *path; // NULL for standard output
    bool adds_text;   // on standard output, beside the report
    Baseline *baseline;
} Verdict;

// Call it before the work, so that a wrong format or a bad baseline fails at once.
bool verdict_prepare(Verdict *verdict, const Run *run, ReportFormat default_format);
bool verdict_needs_program(const Verdict *verdict, const Run *run); // and not only its report
ExitStatus verdict_deliver(const Verdict *verdict, const Run *run);
void verdict_free(Verdict *verdict);
