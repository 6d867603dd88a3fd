// A term that grows is widened, so the check ends, and what is balanced stays exact.
#include <capstate.h>

enum tag { A, B, C };
typedef struct STATES(Nil, In(tag, rest)) dom dom;
dom *dom_new(void) FRESH(return, Nil);
void dom_open(dom *d, enum tag tag) CAP(d, ?rest -> In(tag, ?rest));
void dom_close(dom *d, enum tag tag) CAP(d, In(tag, ?rest) -> ?rest);
void dom_finish(dom *d) CAP(d, Nil) KILL(d);
void dom_abandon(dom *d) KILL(d);
int next(void);

void grows_three_ways(void) {
    dom *d = dom_new();
    while (next())
        while (next())
            switch (next()) {
            case 0: dom_open(d, A); break;
            case 1: dom_open(d, B); break;
            default: dom_open(d, C);
            }
    dom_abandon(d);
    dom_abandon(d); // expect: double-kill
}

void exact_above_a_widened_tail(void) {
    dom *d = dom_new();
    while (next())
        dom_open(d, A);
    dom_open(d, B);
    dom_close(d, B);
    dom_open(d, B);
    dom_close(d, C); // expect: wrong-state
    dom_abandon(d);
}

void shrinks_without_bound(void) {
    dom *d = dom_new();
    dom_open(d, A);
    while (next())
        dom_close(d, A); // expect: wrong-state
    dom_abandon(d);
}

static void deepen(dom *d) {
    dom_open(d, A);
    if (next())
        deepen(d);
}

void grows_by_recursion(void) {
    dom *d = dom_new();
    deepen(d);
    dom_finish(d); // expect: wrong-state
}

static void odd(dom *d);
static void even(dom *d) { dom_open(d, A); if (next()) odd(d); dom_close(d, A); }
static void odd(dom *d) { dom_open(d, B); while (next()) even(d); dom_close(d, B); }

void balanced_mutual_recursion(void) {
    dom *d = dom_new();
    even(d);
    dom_finish(d);
}

void balanced_recursion_keeps_the_outer_tag(void) {
    dom *d = dom_new();
    dom_open(d, C);
    even(d);
    dom_close(d, A); // expect: wrong-state
    dom_finish(d);
}

#define TEN(x) x x x x x x x x x x

void forty_deep_in_a_straight_line(void) {
    dom *d = dom_new();
    TEN(dom_open(d, A); dom_open(d, B); dom_open(d, C); dom_open(d, A);)
    TEN(dom_close(d, A); dom_close(d, C); dom_close(d, B); dom_close(d, A);)
    dom_finish(d);
}

typedef struct STATES(Leaf, Fork(left, right)) shape shape;
shape *shape_new(void) FRESH(return, Leaf);
void shape_double(shape *s) CAP(s, ?all -> Fork(?all, ?all));
void shape_free(shape *s) KILL(s);

void doubles_in_size(void) {
    shape *s = shape_new();
    TEN(shape_double(s); shape_double(s); shape_double(s); shape_double(s);)
    while (next())
        shape_double(s);
    shape_free(s);
    shape_double(s); // expect: use-after-kill
}
