// Any bytes as a source file, with a finding anywhere in it, give well-formed reports in every format.
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cli/report/formats.h"

static void require(bool condition) {
    if (!condition)
        abort();
}

static void require_json(Buffer *text) {
    json_t *document = json_loadb(text->bytes, text->size, 0, NULL);
    require(document);
    json_decref(document);
    buffer_free(text);
}

static void render_all(const Report *report) {
    Sources sources = sources_of(report);
    Buffer out = {0};
    text_report_render(&out, report, &sources, false);
    require(strlen(out.bytes) == out.size && !strchr(out.bytes, '\033'));
    buffer_free(&out);
    html_render(&out, report, &sources);
    require(!strstr(out.bytes, "<x"));
    buffer_free(&out);
    json_report_render(&out, report, &sources);
    require_json(&out);
    sarif_render(&out, report, &sources);
    require_json(&out);
    sources_free(&sources);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 4)
        return 0;
    Arena arena = {0};
    int file = memfd_create("source", 0);
    require(write(file, data + 4, size - 4) == (ssize_t)size - 4);
    const char *path = arena_format(&arena, "/proc/self/fd/%d", file);
    const char *text = arena_string(&arena, (const char *)data + 4, size - 4);
    FindingNote note = {{path, data[2] % 32, data[1], data[0] % 4, data[3]}, text, "", 1};
    Finding finding = {
        .place = {path, data[0] % 4, data[1], data[2] % 4, data[3]},
        .message = text,
        .function = text,
        .subject = text,
        .dimension = "",
        .assumption = "",
        .notes = &note,
        .note_count = 1,
    };
    render_all(&(Report){.findings = &finding, .finding_count = 1, .root = "/"});
    close(file);
    arena_free(&arena);
    return 0;
}
