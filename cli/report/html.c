// The HTML report: one file that loads nothing. All of its content is markup, so it can be read where scripts
// are forbidden; page.js adds the filters and shows one finding at a time.
#include "cli/report/diagram.h"
#include "cli/report/explain.h"
#include "cli/report/formats.h"
#include "cli/report/listing.h"
#include "cli/support/escape.h"

extern const char page_css[], page_js[]; // made by CMakeLists.txt

static void put_between(Buffer *out, const char *before, const char *text, const char *after) {
    buffer_puts(out, before);
    escape_html(out, text);
    buffer_puts(out, after);
}

static void put_count(Buffer *out, uint32_t count, const char *noun) {
    buffer_format(out, "%u %s%s", count, noun, count == 1 ? "" : "s");
}

static void put_total(Buffer *out, const Report *report) {
    put_count(out, report->finding_count, report->baselined ? "new finding" : "finding");
}

static void put_head(Buffer *out, const Report *report) {
    buffer_puts(out,
                "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
                "<meta name=\"generator\" content=\"capstate " CAPSTATE_VERSION "\">\n<title>capstate: ");
    put_total(out, report);
    buffer_format(out, "</title>\n<style>\n%s</style>\n<script>\n%s</script>\n</head>\n", page_css, page_js);
}

static void put_header(Buffer *out, const Report *report) {
    buffer_puts(out, "<header><h1>capstate</h1><p><strong>");
    put_total(out, report);
    buffer_puts(out, "</strong> &middot; ");
    put_count(out, report->files_checked, "file");
    buffer_puts(out, " checked");
    if (report->baselined)
        buffer_format(out, " &middot; %u more in the baseline", report->baselined);
    if (report_count_possible(report))
        buffer_format(out, " &middot; %u marked as possible", report_count_possible(report));
    if (report->possible_hidden)
        buffer_format(out, " &middot; %u possible not shown (see <code>--possible</code>)",
                      report->possible_hidden);
    buffer_puts(out, "</p><p class=\"keys\"><kbd>j</kbd> <kbd>k</kbd> finding <kbd>n</kbd> <kbd>p</kbd> step "
                     "<kbd>/</kbd> search</p></header>\n");
}

static void put_entries(Buffer *out, ReportEntries entries) {
    buffer_puts(out, "</summary><ul>\n");
    for (uint32_t i = 0; i < entries.count; i++) {
        put_between(out, "<li><code>", entries.at[i].file, "</code> ");
        put_between(out, "", entries.at[i].reason, "</li>\n");
    }
    buffer_puts(out, "</ul></details>\n");
}

static void put_failures(Buffer *out, const Report *report) {
    if (report->failure_count) {
        buffer_format(out, "<details id=\"failures\"%s><summary>This report is incomplete: ",
                      report->finding_count ? "" : " open");
        put_count(out, report->failure_count, "input");
        buffer_puts(out, " could not be checked");
        put_entries(out, (ReportEntries){report->failures, report->failure_count});
    }
    if (report->warnings.count) {
        buffer_puts(out, "<details id=\"warnings\" class=\"ledger\"><summary>");
        put_count(out, report->warnings.count, "warning");
        buffer_puts(out, " about the inputs");
        put_entries(out, report->warnings);
    }
    if (report->skipped.count) {
        buffer_puts(out, "<details id=\"skipped\" class=\"ledger\"><summary>");
        put_count(out, report->skipped.count, "input");
        buffer_puts(out, " skipped");
        put_entries(out, report->skipped);
    }
}

static void put_place(Buffer *out, const FindingPlace *place) {
    escape_html(out, place->file);
    if (place->line)
        buffer_format(out, ":%u", place->line);
}

static void put_tags(Buffer *out, const Finding *finding) {
    buffer_format(out, "<span class=\"rule %s\">%s</span> ", rule_name(finding->rule),
                  rule_name(finding->rule));
    if (finding_is_possible(finding))
        buffer_puts(out, "<span class=\"possible\">possible</span> ");
}

static void put_index(Buffer *out, const Report *report) {
    buffer_puts(out,
                "<nav aria-label=\"Findings\"><div id=\"filters\">"
                "<input id=\"search\" type=\"search\" placeholder=\"Search messages, files and functions\" "
                "aria-label=\"Search\"><select id=\"rule\" aria-label=\"Rule\"></select>"
                "<select id=\"file\" aria-label=\"File\"></select><p><output id=\"shown\"></output>"
                "<button id=\"clear\" hidden>Clear filters</button></p></div>\n<ol id=\"index\">\n");
    for (uint32_t i = 0; i < report->finding_count; i++) {
        const Finding *finding = &report->findings[i];
        buffer_format(out, "<li data-rule=\"%s\"", rule_name(finding->rule));
        put_between(out, " data-file=\"", finding->place.file, "\"");
        buffer_format(out, "><a href=\"#f%u\">", i + 1);
        put_tags(out, finding);
        buffer_puts(out, "<span class=\"place\">");
        put_place(out, &finding->place);
        put_between(out, *finding->function ? " in " : "", finding->function, "</span> ");
        put_between(out, "<span class=\"message\">", finding->message, "</span></a></li>\n");
    }
    buffer_puts(out, "</ol></nav>\n");
}

static void put_outline(Buffer *out, const Timeline *timeline, uint32_t number) {
    if (timeline->count < 2)
        return;
    buffer_puts(out, "<ol class=\"outline\">\n");
    for (uint32_t i = 0; i < timeline->count; i++) {
        FindingNote step = timeline_step(timeline, i);
        buffer_format(out, "<li%s style=\"--depth:%u\"><a href=\"#f%u-%u\"><span class=\"number\">%u</span> ",
                      i == timeline->finding_step ? " class=\"fault\"" : "", step.depth, number, i + 1,
                      i + 1);
        put_between(out, "<span>", step.message, "</span> <span class=\"place\">");
        put_place(out, &step.place);
        buffer_puts(out, "</span></a></li>\n");
    }
    buffer_puts(out, "</ol>\n");
}

static void put_diagram(Buffer *out, const StateGraph *graph, const char *dimension) {
    Diagram diagram = diagram_of(graph, dimension);
    if (diagram.nodes.count) {
        buffer_puts(out, "<figure><figcaption>The states of <code>");
        escape_html_bytes(out, dimension, diagram_type_length(dimension));
        buffer_puts(out, "</code> <small>A box lists the calls that need its state and keep "
                         "it.</small></figcaption><div>");
        diagram_draw(out, &diagram);
        buffer_puts(out, "</div></figure>\n");
    }
    diagram_free(&diagram);
}

static void put_finding(Buffer *out, const Finding *finding, uint32_t number, const StateGraph *graph,
                        Sources *sources) {
    buffer_format(out, "<article id=\"f%u\"><p>", number);
    put_tags(out, finding);
    buffer_puts(out, "<span class=\"place\">");
    put_place(out, &finding->place);
    buffer_format(out, ":%u", finding->place.column);
    put_between(out, *finding->function ? " in " : "", finding->function, "</span></p>");
    put_between(out, "<h2>", finding->message, "</h2>\n");
    if (finding_is_possible(finding))
        put_between(out, "<p class=\"assumption\">This assumes that ", finding->assumption, ".</p>\n");
    Timeline timeline = timeline_of(finding);
    put_outline(out, &timeline, number);
    listing_render(out, &timeline, number, sources);
    put_diagram(out, graph, finding->dimension);
    put_between(out, "<aside><p>", rule_text_of(finding->rule)->about.details, "</p>");
    buffer_format(out,
                  "<p>For examples, run <code>capstate explain %s</code>. To accept this finding, add "
                  "<code>// capstate-ignore(%s): reason</code> to its line.</p></aside></article>\n",
                  rule_name(finding->rule), rule_name(finding->rule));
}

static bool needs_diagrams(const Report *report) {
    for (uint32_t i = 0; i < report->finding_count; i++)
        if (*report->findings[i].dimension)
            return true;
    return false;
}

static void put_findings(Buffer *out, const Report *report, Sources *sources) {
    StateGraph graph = {0};
    if (report->program && needs_diagrams(report))
        program_state_graph(report->program, NULL, &graph);
    buffer_puts(out, "<div id=\"panes\">");
    put_index(out, report);
    buffer_puts(out, "<main tabindex=\"-1\"><p id=\"none\" class=\"empty\" hidden>No finding matches these "
                     "filters.</p>\n");
    for (uint32_t i = 0; i < report->finding_count; i++)
        put_finding(out, &report->findings[i], i + 1, &graph, sources);
    buffer_puts(out, "</main></div>\n");
    graph_free(&graph);
}

void html_render(Buffer *out, const Report *report, Sources *sources) {
    put_head(out, report);
    buffer_puts(out, "<body>\n");
    put_header(out, report);
    put_failures(out, report);
    if (report->finding_count)
        put_findings(out, report, sources);
    else
        buffer_format(out, "<p class=\"empty\">No %sfindings%s.</p>\n", report->baselined ? "new " : "",
                      report->failure_count ? " in what could be checked" : "");
    buffer_puts(out, "</body>\n</html>\n");
}
