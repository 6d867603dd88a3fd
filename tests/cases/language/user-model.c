// options: --model vendor.caps
// A model gives clauses to declarations that the user cannot edit, by position and not by name.
#include <stdlib.h>

typedef struct widget widget;
widget *widget_new(const char *);
int widget_show(widget *);
void widget_draw(widget *self);
void widget_hide(widget *self);
const char *widget_title(widget *self);
void widget_add(widget *w, widget *child);
void widget_destroy(widget *self);

typedef struct { int word; } gate_t;
void gate_raise(gate_t *);
void gate_lower(gate_t *);

void in_order(int frames) {
    widget *w = widget_new("a");
    widget_add(w, widget_new("b"));
    if (widget_show(w) == 0)
        while (frames--)
            widget_draw(w);
    widget_destroy(w);
}

static void repaint(widget *w) { widget_draw(w); }

void drawn_while_hidden(void) {
    widget *w = widget_new("a");
    repaint(w); // expect: wrong-state
    widget_destroy(w);
}

void lost(void) {
    widget *w = widget_new("a"); // expect: leak
    if (widget_show(w) == 0)
        widget_destroy(w);
}

char title_outlives_the_widget(widget *w) {
    const char *title = widget_title(w);
    widget_destroy(w);
    return title[0]; // expect: use-after-kill
}

void built_in_models_still_apply(void) {
    free(widget_new("a")); // expect: invalid-kill
}

int gate_left_raised(gate_t *g, const int *fault) {
    gate_raise(g); // expect: leak
    if (*fault)
        return -1;
    gate_lower(g);
    return 0;
}
