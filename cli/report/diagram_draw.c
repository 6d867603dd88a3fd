// The boxes stand in one row. An arrow that leads right arches above the row, and one that leads left hangs
// below it. Short arrows are placed first and each later one clears them, so no labels collide.
#include <stdlib.h>
#include <string.h>

#include "cli/report/diagram.h"
#include "cli/support/escape.h"

// In pixels, for the style sheet's 12px monospaced font.
enum {
    CHARACTER = 7,
    LINE = 16,
    PADDING = 14,
    GAP = 36,
    TITLE_HEIGHT = 36,
    RADIUS = 8,
    PORT_STEP = 7,
    NARROWEST_STATE = 112, // room for four arrows on each side
    MAX_LINES = 6,
};

typedef struct Box {
    int centre, width;
} Box;

typedef struct Layout {
    const Diagram *diagram;
    Box *boxes;
    int *rises;   // of each arrow, from the edge of the row
    int reach[2]; // of all arrows, below and above the row
    int width, row_height;
} Layout;

static int larger(int a, int b) {
    return a > b ? a : b;
}

static int text_width(const char *text) {
    return (int)strlen(text) * CHARACTER * 21 / 20;
}

static int line_count(const DiagramLabels *labels) {
    return labels->count > MAX_LINES ? MAX_LINES : (int)labels->count;
}

static int labels_width(const DiagramLabels *labels) {
    int width = labels->count > MAX_LINES ? text_width("and 999 more") : 0;
    for (int i = 0; i < line_count(labels); i++)
        width = larger(width, text_width(labels->at[i]));
    return width;
}

static bool leads_right(const DiagramArrow *arrow) {
    return arrow->from < arrow->to;
}

static uint32_t left_of(const DiagramArrow *arrow) {
    return leads_right(arrow) ? arrow->from : arrow->to;
}

static uint32_t right_of(const DiagramArrow *arrow) {
    return leads_right(arrow) ? arrow->to : arrow->from;
}

// Where an arrow meets a box, from its centre. Longer arrows start nearer to it, and so enclose shorter ones.
static int port_offset(const Box *box, const DiagramArrow *arrow) {
    return larger(PORT_STEP,
                  box->width / 2 - PADDING - 2 * PORT_STEP * (int)(right_of(arrow) - left_of(arrow) - 1));
}

static int start_x(const Layout *layout, const DiagramArrow *arrow) {
    const Box *box = &layout->boxes[left_of(arrow)];
    return box->centre + port_offset(box, arrow);
}

static void place_boxes(Layout *layout) {
    const Diagram *diagram = layout->diagram;
    for (uint32_t i = 0; i < diagram->nodes.count; i++) {
        const DiagramNode *node = &diagram->nodes.at[i];
        Box *box = &layout->boxes[i];
        box->width = larger(text_width(node->label) * 7 / 6, labels_width(&node->allows)) + 2 * PADDING;
        box->width = larger(box->width, node->is_state ? NARROWEST_STATE : 0);
        box->centre = layout->width + (i ? GAP : PADDING) + box->width / 2;
        for (uint32_t a = 0; a < diagram->arrows.count; a++) {
            const DiagramArrow *arrow = &diagram->arrows.at[a];
            if (right_of(arrow) == i)
                box->centre = larger(box->centre, start_x(layout, arrow) + labels_width(&arrow->labels) +
                                                      port_offset(box, arrow));
        }
        layout->width = box->centre + box->width / 2;
        int lines = line_count(&node->allows);
        layout->row_height = larger(layout->row_height, TITLE_HEIGHT + (lines ? lines * LINE + 6 : 0));
    }
    layout->width += PADDING;
}

static void place_arrow(Layout *layout, uint32_t index) {
    const DiagramArrow *arrows = layout->diagram->arrows.at, *arrow = &arrows[index];
    int floor = PADDING;
    for (uint32_t i = 0; i < layout->diagram->arrows.count; i++) {
        bool overlaps = left_of(&arrows[i]) < right_of(arrow) && left_of(arrow) < right_of(&arrows[i]);
        if (layout->rises[i] && overlaps && leads_right(&arrows[i]) == leads_right(arrow))
            floor = larger(floor, layout->rises[i] + line_count(&arrows[i].labels) * LINE);
    }
    layout->rises[index] = floor + PADDING;
    int *reach = &layout->reach[leads_right(arrow)];
    *reach = larger(*reach, layout->rises[index] + line_count(&arrow->labels) * LINE);
}

static void put_labels(Buffer *out, const DiagramLabels *labels, int x, int top) {
    for (int i = 0; i < line_count(labels); i++) {
        buffer_format(out, "<text x=\"%d\" y=\"%d\">", x, top + i * LINE + 12);
        if (i == MAX_LINES - 1 && labels->count > MAX_LINES)
            buffer_format(out, "and %u more", labels->count - i);
        else
            escape_html(out, labels->at[i]);
        buffer_puts(out, "</text>");
    }
}

static void put_box(Buffer *out, const Layout *layout, uint32_t index) {
    const DiagramNode *node = &layout->diagram->nodes.at[index];
    const Box *box = &layout->boxes[index];
    int left = box->centre - box->width / 2;
    buffer_format(out, "<g class=\"%s\"><rect x=\"%d\" width=\"%d\" height=\"%d\" rx=\"%d\"/>",
                  node->is_state ? "state" : "outside", left, box->width, layout->row_height, RADIUS);
    if (node->is_final)
        buffer_format(out, "<rect x=\"%d\" y=\"3\" width=\"%d\" height=\"%d\" rx=\"%d\"/>", left + 3,
                      box->width - 6, layout->row_height - 6, RADIUS - 3);
    int top = node->allows.count ? 0 : (layout->row_height - TITLE_HEIGHT) / 2;
    buffer_format(out, "<text class=\"name\" x=\"%d\" y=\"%d\">", box->centre, top + 23);
    escape_html(out, node->label);
    buffer_puts(out, "</text>");
    put_labels(out, &node->allows, box->centre, TITLE_HEIGHT - 4);
    buffer_puts(out, "</g>");
}

static void put_arrow(Buffer *out, const Layout *layout, uint32_t index) {
    const DiagramArrow *arrow = &layout->diagram->arrows.at[index];
    const Box *from = &layout->boxes[arrow->from], *to = &layout->boxes[arrow->to];
    int way = leads_right(arrow) ? 1 : -1, turn = way * RADIUS;
    int x1 = from->centre + way * port_offset(from, arrow), x2 = to->centre - way * port_offset(to, arrow);
    int edge = leads_right(arrow) ? 0 : layout->row_height, y = edge - way * layout->rises[index];
    buffer_format(out, "<path d=\"M%d %dV%dq0 %d %d %dH%dq%d 0 %d %dV%d\"/>", x1, edge, y + turn, -turn, turn,
                  -turn, x2 - turn, turn, turn, turn, edge - turn);
    buffer_format(out, "<path class=\"tip\" d=\"M%d %dl-4 %dh8z\"/>", x2, edge - way, -turn);
    put_labels(out, &arrow->labels, (x1 + x2) / 2,
               leads_right(arrow) ? y - 2 - line_count(&arrow->labels) * LINE : y + 2);
}

void diagram_draw(Buffer *out, const Diagram *diagram) {
    Layout layout = {
        .diagram = diagram,
        .boxes = memory_zeroed(diagram->nodes.count + 1, sizeof(Box)),
        .rises = memory_zeroed(diagram->arrows.count + 1, sizeof(int)),
    };
    place_boxes(&layout);
    for (uint32_t span = 1; span < diagram->nodes.count; span++)
        for (uint32_t i = 0; i < diagram->arrows.count; i++)
            if (right_of(&diagram->arrows.at[i]) - left_of(&diagram->arrows.at[i]) == span)
                place_arrow(&layout, i);
    int height = layout.reach[0] + layout.row_height + layout.reach[1] + 2 * PADDING;
    // It may shrink by a quarter to fit the page; past that the page scrolls it.
    buffer_format(out, "<svg viewBox=\"0 %d %d %d\" style=\"max-width:%dpx;min-width:%dpx\">",
                  -layout.reach[1] - PADDING, layout.width, height, layout.width, layout.width * 3 / 4);
    for (uint32_t i = 0; i < diagram->nodes.count; i++)
        put_box(out, &layout, i);
    for (uint32_t i = 0; i < diagram->arrows.count; i++)
        put_arrow(out, &layout, i);
    buffer_puts(out, "</svg>");
    free(layout.boxes);
    free(layout.rises);
}
