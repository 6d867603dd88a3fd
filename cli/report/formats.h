// The writers behind report_write, one for each format.
#pragma once
#include "cli/report/source.h"

static inline const char *formats_confidence(const Finding *finding) {
    return finding_is_possible(finding) ? "possible" : "confirmed";
}

void text_report_render(Buffer *out, const Report *report, Sources *sources, bool colour);
void text_report_render_gaps(Buffer *out,
                             const Report *report); // for a file, which standard error does not reach
void json_report_render(Buffer *out, const Report *report, Sources *sources);
void sarif_render(Buffer *out, const Report *report, Sources *sources);
void html_render(Buffer *out, const Report *report, Sources *sources);
