#include "cli/report/report.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/report/formats.h"
#include "cli/report/output.h"

ReportFormat report_format_named(const char *name) {
    static const char *const names[REPORT_FORMAT_COUNT] = {"text", "json", "sarif", "html"};
    ReportFormat format = 0;
    while (format < REPORT_FORMAT_COUNT && strcmp(names[format], name) != 0)
        format++;
    return format;
}

static bool ends_with(const char *text, const char *end) {
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

static void put_destination(Buffer *out, ReportFormat format, const char *path) {
    buffer_puts(out, path ? path : "-");
    if (format != REPORT_HTML || !path || output_is_stdout(path))
        return;
    struct stat status;
    if (ends_with(path, "/"))
        buffer_puts(out, "index.html");
    else if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        buffer_puts(out, "/index.html");
}

static void render(Buffer *out, const Report *report, ReportFormat format, const char *path) {
    Sources sources = sources_of(report);
    if (format == REPORT_JSON)
        json_report_render(out, report, &sources);
    else if (format == REPORT_SARIF)
        sarif_render(out, report, &sources);
    else if (format == REPORT_HTML)
        html_render(out, report, &sources);
    else
        text_render(out, report, &sources, output_is_stdout(path) && output_wants_colour(STDOUT_FILENO));
    sources_free(&sources);
}

bool report_write(const Report *report, ReportFormat format, const char *path, Buffer *error) {
    // Catches `-o *.c`, where the name of the report was forgotten.
    if (path && (ends_with(path, ".c") || ends_with(path, ".h")) && access(path, F_OK) == 0) {
        buffer_format(error, "will not replace the source file '%s' with a report", path);
        return false;
    }
    Buffer text = {0}, destination = {0};
    put_destination(&destination, format, path);
    render(&text, report, format, path);
    bool written = output_write(destination.bytes, buffer_text(&text), text.size, error);
    buffer_free(&text);
    buffer_free(&destination);
    return written;
}
