// Writes a check's findings as text, JSON, SARIF or HTML. docs/reports.md describes the formats.
#pragma once
#include <stdbool.h>

#include "analysis/base/buffer.h"
#include "analysis/program/program.h"

typedef enum ReportFormat {
    REPORT_TEXT,
    REPORT_JSON,
    REPORT_SARIF,
    REPORT_HTML,
    REPORT_FORMAT_COUNT
} ReportFormat;

// Something that should have been checked and was not. It keeps a saved report from reading as clean.
typedef struct ReportFailure {
    const char *file;   // like a finding's, or "" if it is not about one file
    const char *reason; // one line, such as "did not compile"
} ReportFailure;

typedef struct ReportEntries {
    const ReportFailure *at;
    uint32_t count;
} ReportEntries;

typedef struct Report {
    const Finding *findings;
    uint32_t finding_count;
    // The project's top folder, absolute and with its links resolved. The findings' relative paths start
    // here. Text shows them from the current directory; the other formats and baselines keep them.
    const char *root;
    const char *source_root; // optional: a file that is also below this folder is read from there
    const char *repository; // optional: the top of the git work tree around 'root', where SARIF's paths start
    const ReportFailure *failures;
    uint32_t failure_count;
    ReportEntries skipped, warnings; // as in cli/project/input_log.h: they leave the report complete
    uint32_t files_checked;
    uint32_t baselined; // findings left out; baseline_apply sets it
    // Possible findings that are left out, and the list that still has them. report_hide_possible sets both.
    uint32_t possible_hidden;
    const Finding *with_hidden;
    Program *program; // optional, and only for HTML: the state diagrams come from it
} Report;

// Leaves only the confirmed findings in the report; they last as long as the arena. It is the last filter.
void report_hide_possible(Report *report, Arena *arena);
uint32_t report_count_possible(const Report *report); // among those that are shown

// These two give REPORT_FORMAT_COUNT if there is no such format, or if the text is not one of our reports.
ReportFormat report_format_named(const char *name);
ReportFormat report_format_of_text(const char *text);

bool report_path_is_folder(const char *path);                                 // or is meant as one
ReportFormat report_format_of_path(const char *path, ReportFormat otherwise); // 'path' may be NULL

// Writes to 'path', or to standard output if that is NULL or "-". A file is replaced atomically, and missing
// folders are made. HTML goes to index.html if 'path' is a folder or ends with '/'.
bool report_write(const Report *report, ReportFormat format, const char *path, Buffer *error);
