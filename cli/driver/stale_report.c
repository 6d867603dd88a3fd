#include "cli/driver/stale_report.h"

#include <stdio.h>
#include <string.h>

#include "cli/driver/output_guard.h"
#include "cli/report/report.h"
#include "cli/report/source.h"
#include "cli/support/message.h"
#include "cli/support/output.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

#define UNFINISHED "the check did not finish"

// A clean run's text report is an empty file.
static ReportFormat format_at(const Options *options, const char *path, const Buffer *content) {
    if (output_guard_role_by_name(path) || output_guard_role_by_name(path_real(path_current(), path)))
        return REPORT_FORMAT_COUNT;
    if (content->size)
        return report_format_of_text(content->bytes);
    ReportFormat format =
        options->format ? report_format_named(options->format) : report_format_of_path(path, REPORT_TEXT);
    return format == REPORT_TEXT ? format : REPORT_FORMAT_COUNT;
}

static void replace(const Options *options, const char *reason, const char *only_if_it_says) {
    const char *path = options->output;
    if (output_is_stdout(path) || path_is_stream(path))
        return;
    if (path_is_folder(path))
        path = path_join(path, "index.html");
    Buffer content = {0}, ignored = {0};
    if (path_is_file(path) && source_read_file(&content, path) &&
        strstr(buffer_text(&content), only_if_it_says)) {
        ReportFormat format = format_at(options, path, &content);
        Report report = {.root = "/", .failures = &(ReportFailure){"", reason}, .failure_count = 1};
        if (format != REPORT_FORMAT_COUNT && !report_write(&report, format, path, &ignored))
            remove(path); // a full disk still allows this
    }
    buffer_free(&content);
    buffer_free(&ignored);
}

void stale_report_void(const Options *options) {
    replace(options, UNFINISHED, "");
}

void stale_report_explain(const Options *options) {
    if (message_first_error())
        replace(options, text_format(UNFINISHED ": %s", message_first_error()), UNFINISHED);
}
