// SARIF 2.1.0, with the parts that GitHub code scanning reads.
#include <string.h>

#include "cli/report/explain.h"
#include "cli/report/fingerprint.h"
#include "cli/report/formats.h"
#include "cli/report/timeline.h"
#include "cli/support/escape.h"
#include "cli/support/value.h"

#define SCHEMA "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
#define ROOT_ID "%SRCROOT%"

// In a message, {0} would be a placeholder and [a](1) a link.
static json_t *message_value(const char *text) {
    bool looks_like_link = strstr(text, "](") != NULL;
    Buffer escaped = {0};
    for (const char *at = text; *at; at++) {
        if (*at == '{' || *at == '}')
            buffer_append(&escaped, at, 1);
        else if (looks_like_link && (*at == '[' || *at == ']'))
            buffer_puts(&escaped, "\\");
        buffer_append(&escaped, at, 1);
    }
    json_t *message = json_pack("{so}", "text", value_text(buffer_text(&escaped)));
    buffer_free(&escaped);
    return message;
}

// GitHub resolves a path from the top of the repository, wherever the project is in it.
static json_t *artifact_value(const char *file, const Sources *sources) {
    const char *top = sources->repository ? sources->repository : sources->root;
    Buffer whole = {0}, uri = {0};
    source_path_join(&whole, sources->root, file);
    size_t length = top[1] ? strlen(top) : 0;
    bool is_inside =
        strncmp(whole.bytes, top, length) == 0 && whole.bytes[length] == '/' && (length || *file != '/');
    buffer_puts(&uri, is_inside ? "" : "file://");
    escape_uri(&uri, whole.bytes + (is_inside ? length + 1 : 0));
    json_t *artifact = json_pack("{ss ss*}", "uri", uri.bytes, "uriBaseId", is_inside ? ROOT_ID : NULL);
    buffer_free(&whole);
    buffer_free(&uri);
    return artifact;
}

static uint32_t utf16_column(const Source *source, uint32_t line, uint32_t offset) {
    const char *at = source->text.bytes + source_line(source, line).start, *end = source->text.bytes + offset;
    uint32_t column = 1;
    while (at < end)
        column += escape_decode(&at, end) > 0xffff ? 2 : 1;
    return column;
}

static json_t *region_value(const FindingPlace *place, Sources *sources) {
    if (!place->line)
        return NULL;
    const Source *source = sources_find(sources, place->file);
    if (!source_has_line(source, place->line))
        return json_pack("{si si}", "startLine", place->line, "startColumn",
                         place->column ? place->column : 1);
    SourceRange range = source_range(source, place);
    uint32_t end_line = source_line_at(source, range.end);
    return json_pack("{si si si si}", "startLine", place->line, "startColumn",
                     utf16_column(source, place->line, range.start), "endLine", end_line, "endColumn",
                     utf16_column(source, end_line, range.end));
}

static json_t *location_value(const FindingPlace *place, const char *function, const char *message,
                              Sources *sources) {
    json_t *location = json_object();
    if (*place->file)
        json_object_set_new(location, "physicalLocation",
                            json_pack("{so so*}", "artifactLocation", artifact_value(place->file, sources),
                                      "region", region_value(place, sources)));
    if (*function)
        json_object_set_new(location, "logicalLocations",
                            json_pack("[{so ss}]", "name", value_text(function), "kind", "function"));
    if (message)
        json_object_set_new(location, "message", message_value(message));
    return location;
}

static json_t *flows_value(const Finding *finding, Sources *sources) {
    Timeline timeline = timeline_of(finding);
    json_t *steps = json_array();
    for (uint32_t i = 0; i < timeline.count; i++) {
        FindingNote step = timeline_step(&timeline, i);
        json_array_append_new(steps,
                              json_pack("{so si ss}", "location",
                                        location_value(&step.place, step.function, step.message, sources),
                                        "nestingLevel", step.depth, "importance",
                                        i == timeline.finding_step ? "essential" : "important"));
    }
    return json_pack("[{s[{so}]}]", "threadFlows", "locations", steps);
}

// Viewers show the message everywhere, and the properties almost nowhere.
static json_t *result_message(const Finding *finding) {
    Buffer text = {0};
    buffer_puts(&text, finding->message);
    if (finding_is_possible(finding))
        buffer_format(&text, " (possible: this assumes that %s)", finding->assumption);
    json_t *message = message_value(text.bytes);
    buffer_free(&text);
    return message;
}

static json_t *result_value(const Finding *finding, const char *id, Sources *sources) {
    json_t *result =
        json_pack("{so si ss so}", "ruleId", json_sprintf("capstate-%s", rule_name(finding->rule)),
                  "ruleIndex", finding->rule, "level", finding_is_possible(finding) ? "note" : "warning",
                  "message", result_message(finding));
    json_object_set_new(result, "locations",
                        json_pack("[o]", location_value(&finding->place, finding->function, NULL, sources)));
    json_object_set_new(result, "codeFlows", flows_value(finding, sources));
    // GitHub's uploader computes primaryLocationLineHash itself, and warns about any other value.
    json_object_set_new(result, "partialFingerprints", json_pack("{ss}", "capstate/v1", id));
    json_object_set_new(result, "properties",
                        json_pack("{ss so*}", "confidence", formats_confidence(finding), "assumption",
                                  finding_is_possible(finding) ? value_text(finding->assumption) : NULL));
    return result;
}

static json_t *rule_value(Rule rule) {
    const Explanation *about = &rule_text_of(rule)->about;
    Buffer help = {0};
    explain_print(&help, rule);
    json_t *markdown = json_sprintf("%s\n\n**Wrong**\n\n```c\n%s```\n\n**Right**\n\n```c\n%s```\n",
                                    about->details, about->wrong, about->right);
    json_t *tags = json_pack("[so*]", "correctness",
                             about->cwe ? json_sprintf("external/cwe/cwe-%d", about->cwe) : NULL);
    json_t *value = json_pack(
        "{so ss s{ss} s{ss} s{ss so} s{ss} s{so ss}}", "id", json_sprintf("capstate-%s", rule_name(rule)),
        "name", rule_name(rule), "shortDescription", "text", about->summary, "fullDescription", "text",
        about->details, "help", "text", help.bytes, "markdown", markdown, "defaultConfiguration", "level",
        "warning", "properties", "tags", tags, "precision", rule == RULE_UNPROVEN ? "low" : "high");
    buffer_free(&help);
    return value;
}

static json_t *tool_value(void) {
    json_t *rules = json_array();
    for (Rule rule = 0; rule < RULE_COUNT; rule++)
        json_array_append_new(rules, rule_value(rule));
    return json_pack("{s{ss ss ss so}}", "driver", "name", "capstate", "version", CAPSTATE_VERSION,
                     "semanticVersion", CAPSTATE_VERSION, "rules", rules);
}

static void add_notifications(json_t *list, ReportEntries entries, const char *level, const char *prefix,
                              Sources *sources) {
    for (uint32_t i = 0; i < entries.count; i++) {
        FindingPlace place = {.file = entries.at[i].file};
        json_t *locations = *place.file ? json_pack("[o]", location_value(&place, "", NULL, sources)) : NULL;
        Buffer text = {0};
        buffer_format(&text, "%s%s", prefix, entries.at[i].reason);
        json_array_append_new(list, json_pack("{ss so so*}", "level", level, "message",
                                              message_value(text.bytes), "locations", locations));
        buffer_free(&text);
    }
}

static json_t *invocation_value(const Report *report, Sources *sources) {
    json_t *notifications = json_array();
    add_notifications(notifications, (ReportEntries){report->failures, report->failure_count}, "error", "",
                      sources);
    add_notifications(notifications, report->warnings, "warning", "", sources);
    add_notifications(notifications, report->skipped, "note", "skipped: ", sources);
    return json_pack("{sb so}", "executionSuccessful", !report->failure_count, "toolExecutionNotifications",
                     notifications);
}

void sarif_render(Buffer *out, const Report *report, Sources *sources) {
    Arena arena = {0};
    const char *const *ids = fingerprint_ids(report, sources, &arena);
    json_t *results = json_array();
    for (uint32_t i = 0; i < report->finding_count; i++)
        json_array_append_new(results, result_value(&report->findings[i], ids[i], sources));
    json_t *run =
        json_pack("{so s[o] ss so}", "tool", tool_value(), "invocations", invocation_value(report, sources),
                  "columnKind", "utf16CodeUnits", "results", results);
    value_dump(out, json_pack("{ss ss s[o]}", "$schema", SCHEMA, "version", "2.1.0", "runs", run),
               JSON_INDENT(2));
    buffer_puts(out, "\n");
    arena_free(&arena);
}
