// The JSON report. Adding a member keeps the version; changing or removing one does not.
#include "cli/report/fingerprint.h"
#include "cli/report/formats.h"
#include "cli/support/value.h"

enum {
    FORMAT_VERSION = 1
};

static void add_place(json_t *object, const FindingPlace *place, Sources *sources) {
    const Source *source = sources_find(sources, place->file);
    uint32_t end_line = place->line, end_column = place->column;
    if (source_has_line(source, place->line)) {
        uint32_t end = source_range(source, place).end;
        end_line = source_line_at(source, end);
        end_column = end - source->lines.at[end_line - 1].start + 1;
    }
    json_object_update_new(object, json_pack("{so si si si si}", "file", value_text(place->file), "line",
                                             place->line, "column", place->column, "end_line", end_line,
                                             "end_column", end_column));
}

static json_t *notes_value(const Finding *finding, Sources *sources) {
    json_t *notes = json_array();
    for (uint32_t i = 0; i < finding->note_count; i++) {
        const FindingNote *note = &finding->notes[i];
        json_t *value = json_pack("{so so si}", "message", value_text(note->message), "function",
                                  value_text(note->function), "depth", note->depth);
        add_place(value, &note->place, sources);
        json_array_append_new(notes, value);
    }
    return notes;
}

static json_t *finding_value(const Finding *finding, const char *id, Sources *sources) {
    json_t *value =
        json_pack("{ss so so so}", "rule", rule_name(finding->rule), "message", value_text(finding->message),
                  "function", value_text(finding->function), "subject", value_text(finding->subject));
    add_place(value, &finding->place, sources);
    json_object_set_new(value, "fingerprint", json_string(id));
    json_object_set_new(value, "confidence", json_string(formats_confidence(finding)));
    if (finding_is_possible(finding))
        json_object_set_new(value, "assumption", value_text(finding->assumption));
    json_object_set_new(value, "notes", notes_value(finding, sources));
    return value;
}

static json_t *entries_value(ReportEntries entries) {
    json_t *list = json_array();
    for (uint32_t i = 0; i < entries.count; i++)
        json_array_append_new(list, json_pack("{so so}", "file", value_text(entries.at[i].file), "reason",
                                              value_text(entries.at[i].reason)));
    return list;
}

void json_report_render(Buffer *out, const Report *report, Sources *sources) {
    Arena arena = {0};
    const char *const *ids = fingerprint_ids(report, sources, &arena);
    json_t *findings = json_array(),
           *failures = entries_value((ReportEntries){report->failures, report->failure_count});
    for (uint32_t i = 0; i < report->finding_count; i++)
        json_array_append_new(findings, finding_value(&report->findings[i], ids[i], sources));
    json_t *document =
        json_pack("{ss si ss sb si si si so so so so}", "format", "capstate-report", "version",
                  FORMAT_VERSION, "capstate_version", CAPSTATE_VERSION, "complete", !report->failure_count,
                  "files_checked", report->files_checked, "baselined", report->baselined, "possible_hidden",
                  report->possible_hidden, "failures", failures, "skipped", entries_value(report->skipped),
                  "warnings", entries_value(report->warnings), "findings", findings);
    value_dump(out, document, JSON_INDENT(2));
    buffer_puts(out, "\n");
    arena_free(&arena);
}
