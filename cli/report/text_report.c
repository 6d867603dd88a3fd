// Findings as Clang prints its warnings, so that editors and CI services can pick them up.
#include <stdlib.h>
#include <unistd.h>

#include "cli/report/formats.h"
#include "cli/support/escape.h"

enum {
    TAB_STOP = 8,
    BYTES_BEFORE = 160, // of a very long line, around the caret
    BYTES_AFTER = 240,
};

#define PLAIN "\033[0m"
#define BOLD "\033[1m"
#define MAGENTA "\033[0;1;35m"
#define CYAN "\033[0;1;36m"
#define GREEN "\033[0;1;32m"

typedef struct Printer {
    Buffer *out;
    const char *root, *folder;
    bool colour;
} Printer;

static void put_style(const Printer *printer, const char *style) {
    if (printer->colour)
        buffer_puts(printer->out, style);
}

static void put_place(const Printer *printer, const FindingPlace *place) {
    put_style(printer, BOLD);
    if (!*place->file) {
        buffer_puts(printer->out, "capstate: ");
        return;
    }
    Buffer path = {0};
    source_path_from(&path, printer->folder, printer->root, place->file);
    escape_terminal(printer->out, buffer_text(&path));
    buffer_format(printer->out, ":%u:%u: ", place->line, place->column);
    buffer_free(&path);
}

// Writes the shown part of a line, and into 'marks' what goes below it.
static void put_marked(Buffer *out, Buffer *marks, const char *text, SourceRange shown, SourceRange marked) {
    const char *end = text + shown.end;
    bool has_caret = false;
    uint32_t column = 0;
    for (const char *at = text + shown.start; at < end;) {
        uint32_t offset = at - text;
        uint32_t code = escape_decode(&at, end);
        uint32_t width = code == '\t' ? TAB_STOP - column % TAB_STOP : escape_character(out, code);
        if (code == '\t')
            buffer_format(out, "%*s", (int)width, "");
        column += width;
        for (uint32_t i = 0; i < width && offset < marked.end; i++) {
            bool is_marked = offset >= marked.start;
            buffer_puts(marks, !is_marked ? " " : has_caret ? "~" : "^");
            has_caret |= is_marked;
        }
    }
    if (!has_caret)
        buffer_puts(marks, "^");
}

static void put_snippet(const Printer *printer, const Source *source, const FindingPlace *place) {
    Buffer *out = printer->out, marks = {0};
    SourceRange line = source_line(source, place->line), marked = source_range(source, place);
    SourceRange shown = source_window(source, line, marked.start, BYTES_BEFORE, BYTES_AFTER);
    size_t before = out->size;
    buffer_format(out, "%5u ", place->line);
    int margin = (int)(out->size - before);
    buffer_puts(out, shown.start > line.start ? "| ..." : "| ");
    buffer_puts(&marks, shown.start > line.start ? "   " : "");
    put_marked(out, &marks, source->text.bytes, shown, marked);
    buffer_format(out, "%s\n%*s| ", shown.end < line.end ? "..." : "", margin, "");
    put_style(printer, GREEN);
    buffer_puts(out, marks.bytes);
    put_style(printer, PLAIN);
    buffer_puts(out, "\n");
    buffer_free(&marks);
}

static void put_warning(const Printer *printer, const Finding *finding) {
    put_place(printer, &finding->place);
    put_style(printer, MAGENTA);
    buffer_puts(printer->out, "warning: ");
    put_style(printer, PLAIN BOLD);
    escape_terminal(printer->out, finding->message);
    buffer_format(printer->out, " [capstate-%s]", rule_name(finding->rule));
    put_style(printer, PLAIN);
    buffer_puts(printer->out, "\n");
}

static void put_note(const Printer *printer, const FindingNote *note) {
    put_place(printer, &note->place);
    put_style(printer, CYAN);
    buffer_puts(printer->out, "note: ");
    put_style(printer, PLAIN);
    escape_terminal(printer->out, note->message);
    buffer_puts(printer->out, "\n");
}

void text_report_render(Buffer *out, const Report *report, Sources *sources, bool colour) {
    char *folder = getcwd(NULL, 0);
    Printer printer = {out, report->root, folder ? folder : report->root, colour};
    for (uint32_t i = 0; i < report->finding_count; i++) {
        const Finding *finding = &report->findings[i];
        put_warning(&printer, finding);
        const Source *source = sources_find(sources, finding->place.file);
        if (source_has_line(source, finding->place.line))
            put_snippet(&printer, source, &finding->place);
        for (uint32_t n = 0; n < finding->note_count; n++)
            put_note(&printer, &finding->notes[n]);
    }
    free(folder);
}

static void put_entries(Buffer *out, ReportEntries entries, const char *prefix) {
    for (uint32_t i = 0; i < entries.count; i++) {
        buffer_puts(out, prefix);
        escape_terminal(out, entries.at[i].file);
        buffer_puts(out, *entries.at[i].file ? ": " : "");
        escape_terminal(out, entries.at[i].reason);
        buffer_puts(out, "\n");
    }
}

void text_report_render_gaps(Buffer *out, const Report *report) {
    put_entries(out, (ReportEntries){report->failures, report->failure_count}, "capstate: error: ");
    put_entries(out, report->warnings, "capstate: warning: ");
    put_entries(out, report->skipped, "capstate: skipped ");
}
