#include "cli/report/report.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/report/formats.h"
#include "cli/support/output.h"

enum {
    HEAD_BYTES = 512 // each format says whose it is within so many
};

void report_hide_possible(Report *report, Arena *arena) {
    Finding *confirmed = arena_alloc(arena, (report->finding_count + 1) * sizeof *confirmed);
    uint32_t count = 0;
    for (uint32_t i = 0; i < report->finding_count; i++)
        if (!finding_is_possible(&report->findings[i]))
            confirmed[count++] = report->findings[i];
    report->possible_hidden = report->finding_count - count;
    report->with_hidden = report->findings;
    report->findings = confirmed;
    report->finding_count = count;
}

uint32_t report_count_possible(const Report *report) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < report->finding_count; i++)
        count += finding_is_possible(&report->findings[i]);
    return count;
}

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

static bool head_has(const char *text, const char *part) {
    return memmem(text, strnlen(text, HEAD_BYTES), part, strlen(part)) != NULL;
}

ReportFormat report_format_of_text(const char *text) {
    if (text[0] == '{' && head_has(text, "\"format\": \"capstate-report\""))
        return REPORT_JSON;
    if (text[0] == '{' && head_has(text, "sarif-schema") && head_has(text, "\"name\": \"capstate\""))
        return REPORT_SARIF;
    if (text[0] == '<' && head_has(text, "name=\"generator\" content=\"capstate "))
        return REPORT_HTML;
    size_t line = strcspn(text, "\n");
    bool is_finding = memmem(text, line, ": warning: ", strlen(": warning: ")) &&
                      memmem(text, line, " [capstate-", strlen(" [capstate-"));
    return is_finding || strncmp(text, "capstate: ", strlen("capstate: ")) == 0 ? REPORT_TEXT
                                                                                : REPORT_FORMAT_COUNT;
}

bool report_path_is_folder(const char *path) {
    struct stat status;
    return ends_with(path, "/") || (stat(path, &status) == 0 && S_ISDIR(status.st_mode));
}

ReportFormat report_format_of_path(const char *path, ReportFormat otherwise) {
    if (output_is_stdout(path))
        return otherwise;
    if (report_path_is_folder(path))
        return REPORT_HTML;
    const char *dot = strrchr(path, '.');
    ReportFormat format = dot ? report_format_named(dot + 1) : REPORT_FORMAT_COUNT;
    return format == REPORT_FORMAT_COUNT ? otherwise : format;
}

static void put_destination(Buffer *out, ReportFormat format, const char *path) {
    path = path ? path : "-";
    buffer_puts(out, path);
    if (format == REPORT_HTML && !output_is_stdout(path) && report_path_is_folder(path))
        buffer_puts(out, ends_with(path, "/") ? "index.html" : "/index.html");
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
        text_report_render(out, report, &sources,
                           output_is_stdout(path) && output_wants_colour(STDOUT_FILENO));
    if (format == REPORT_TEXT && !output_is_stdout(path))
        text_report_render_gaps(out, report);
    sources_free(&sources);
}

bool report_write(const Report *report, ReportFormat format, const char *path, Buffer *error) {
    Buffer text = {0}, destination = {0};
    put_destination(&destination, format, path);
    render(&text, report, format, path);
    bool written = output_write(destination.bytes, buffer_text(&text), text.size, error);
    buffer_free(&text);
    buffer_free(&destination);
    return written;
}
