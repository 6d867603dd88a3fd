// Baselines: the findings that a project has accepted for now. docs/reports.md describes the file.
// An error names the file, the place and the cause, without a prefix or a newline.
#pragma once
#include "cli/report/report.h"

typedef struct Baseline Baseline;

// Returns NULL if the file is missing or is not a baseline. Call it before the check, to fail early.
Baseline *baseline_read(const char *path, Buffer *error);
void baseline_free(Baseline *baseline);

// Leaves only the new findings in the report; they last until baseline_free. Give it all of a file's
// findings or none.
void baseline_apply(Baseline *baseline, Report *report);

const bool *baseline_find_old(Baseline *baseline, const Report *report); // in its place: one for each finding

typedef struct BaselineUpdate {
    // Whether the report's run would have seen a finding of an old entry in this file and function.
    bool (*covers)(void *context, const char *file, const char *function);
    void *context;
    bool adds_possible;      // otherwise a possible finding is recorded only if it was before
    uint32_t recorded, kept; // set by baseline_write: findings of the report, and entries out of its reach
} BaselineUpdate;

// Records the report's findings, atomically. Refuses to replace a file that is not a baseline.
bool baseline_write(const Report *report, const char *path, BaselineUpdate *update, Buffer *error);

bool baseline_is_at(const char *path); // even a damaged one
