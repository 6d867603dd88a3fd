#include "cli/report/listing.h"

#include <stdlib.h>
#include <string.h>

#include "cli/support/escape.h"

enum {
    CONTEXT_LINES = 3,
    LONGEST_FILLED_GAP = 10, // lines between two steps' contexts
    LINE_BYTES = 300,        // shown on each side of a step, where a line is very long
};

typedef struct Step {
    FindingNote note;
    uint32_t index;
} Step;

typedef struct Listing {
    Buffer *out;
    const Timeline *timeline;
    uint32_t finding_number;
    const Source *source;
    Step *steps; // by line
    uint32_t step_count;
} Listing;

static const char *class_of(const Source *source, const Token *token) {
    static const char keywords[] =
        " break case char const continue default do double else enum extern float for "
        "goto if inline int long return short signed sizeof static struct switch "
        "typedef union unsigned void volatile while ";
    if (token->kind == TOKEN_COMMENT)
        return "c";
    if (token->kind == TOKEN_LITERAL || token->kind == TOKEN_NUMBER)
        return "l";
    return token_is_among(token, source->text.bytes, keywords) ? "k" : NULL;
}

static void put_code(Buffer *out, const Source *source, uint32_t at, uint32_t end) {
    const char *text = source->text.bytes;
    for (uint32_t i = token_search(&source->tokens, at); at < end && i < source->tokens.count; i++) {
        const Token *token = &source->tokens.at[i];
        if (token->start >= end)
            break;
        const char *class = class_of(source, token);
        if (!class)
            continue;
        uint32_t start = token->start > at ? token->start : at;
        escape_html_bytes(out, text + at, start - at);
        at = token->end < end ? token->end : end;
        buffer_format(out, "<i class=\"%s\">", class);
        escape_html_bytes(out, text + start, at - start);
        buffer_puts(out, "</i>");
    }
    escape_html_bytes(out, text + at, end - at);
}

// Of the steps on a line, the finding itself is marked, or else the first.
static const Step *marked_step(const Listing *listing, uint32_t line) {
    const Step *marked = NULL;
    for (const Step *step = listing->steps; step < listing->steps + listing->step_count; step++)
        if (step->note.place.line == line && (!marked || step->index == listing->timeline->finding_step))
            marked = step;
    return marked;
}

static void put_line(const Listing *listing, uint32_t number) {
    Buffer *out = listing->out;
    const Step *step = marked_step(listing, number);
    SourceRange line = source_line(listing->source, number), mark = {line.start, line.start};
    if (step)
        mark = source_range(listing->source, &step->note.place);
    SourceRange shown = source_window(listing->source, line, mark.start, LINE_BYTES, LINE_BYTES);
    if (mark.end > shown.end)
        mark.end = shown.end;
    const char *class = !step ? "" : step->index == listing->timeline->finding_step ? " fault" : " hit";
    buffer_format(out, "<div class=\"line%s\"><b>%u</b><code>%s", class, number,
                  shown.start > line.start ? "&hellip;" : "");
    put_code(out, listing->source, shown.start, mark.start);
    buffer_puts(out, step ? "<mark>" : "");
    put_code(out, listing->source, mark.start, mark.end);
    buffer_puts(out, step ? "</mark>" : "");
    put_code(out, listing->source, mark.end, shown.end);
    buffer_format(out, "%s</code></div>\n", shown.end < line.end ? "&hellip;" : "");
}

static void put_step(const Listing *listing, const Step *step) {
    buffer_format(listing->out, "<p class=\"step%s\" id=\"f%u-%u\"><span class=\"number\">%u</span> <span>",
                  step->index == listing->timeline->finding_step ? " fault" : "", listing->finding_number,
                  step->index + 1, step->index + 1);
    escape_html(listing->out, step->note.message);
    buffer_puts(listing->out, "</span></p>\n");
}

static uint32_t put_lines(const Listing *listing, uint32_t first, uint32_t last) {
    for (; first <= last && source_has_line(listing->source, first); first++)
        put_line(listing, first);
    return first;
}

static void put_body(const Listing *listing) {
    uint32_t next = 0; // the first line not yet shown; 0 before any
    for (const Step *step = listing->steps; step < listing->steps + listing->step_count; step++) {
        uint32_t line = step->note.place.line;
        if (source_has_line(listing->source, line)) {
            uint32_t first = line > CONTEXT_LINES ? line - CONTEXT_LINES : 1;
            if (next && first > next + CONTEXT_LINES + LONGEST_FILLED_GAP) {
                next = put_lines(listing, next, next + CONTEXT_LINES - 1);
                buffer_format(listing->out, "<div class=\"gap\">%u lines not shown</div>\n", first - next);
                next = first;
            }
            next = put_lines(listing, next ? next : first, line);
        }
        put_step(listing, step);
    }
    if (next)
        put_lines(listing, next, next + CONTEXT_LINES - 1);
    else
        buffer_puts(listing->out, "<div class=\"gap\">The source was not at hand.</div>\n");
}

static void put_listing(const Listing *listing) {
    const FindingNote *first = &listing->steps[0].note;
    buffer_format(listing->out, "<section class=\"listing\" style=\"--depth:%u\"><h3>", first->depth);
    escape_html(listing->out, first->place.file);
    if (*first->function) {
        buffer_puts(listing->out, " <small>in ");
        escape_html(listing->out, first->function);
        buffer_puts(listing->out, "</small>");
    }
    buffer_puts(listing->out, "</h3>\n");
    put_body(listing);
    buffer_puts(listing->out, "</section>\n");
}

static int compare_steps(const void *left, const void *right) {
    const Step *a = left, *b = right;
    if (a->note.place.line != b->note.place.line)
        return a->note.place.line < b->note.place.line ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static bool in_one_function(const FindingNote *a, const FindingNote *b) {
    return strcmp(a->place.file, b->place.file) == 0 && strcmp(a->function, b->function) == 0;
}

void listing_render(Buffer *out, const Timeline *timeline, uint32_t finding_number, Sources *sources) {
    Step *steps = memory_zeroed(timeline->count, sizeof *steps);
    for (uint32_t i = 0; i < timeline->count; i++)
        steps[i] = (Step){timeline_step(timeline, i), i};
    for (uint32_t first = 0, end; first < timeline->count; first = end) {
        end = first + 1;
        while (end < timeline->count && in_one_function(&steps[first].note, &steps[end].note))
            end++;
        qsort(steps + first, end - first, sizeof *steps, compare_steps);
        const Source *source = sources_find(sources, steps[first].note.place.file);
        put_listing(&(Listing){out, timeline, finding_number, source, steps + first, end - first});
    }
    free(steps);
}
