// Inferring what a helper needs of its caller's state must never bind a variable to itself.
#include <capstate.h>

typedef struct STATES(Text(size), Image(size), Blank, Framed(inner), Pair(left, right)) page page;

void page_measure(page *p) CAP(p, Text(?size) | Image(?size));
void page_frame(page *p) CAP(p, ?inner -> Framed(?inner));
void page_clear(page *p) CAP(p, _ -> Blank);
void page_shuffle(page *p) CAP(p, Pair(?a, ?b) -> Pair(?a, ?b) | Pair(?b, ?a));
void page_mirror(page *p) CAP(p, Pair(?a, ?a));

static void measure_and_frame(page *p) {
    page_measure(p);
    page_frame(p);
}

void frame_a_blank_page(page *p) {
    page_clear(p);
    measure_and_frame(p); // expect: wrong-state
}

void mirror_either_order(page *p) {
    page_shuffle(p);
    page_mirror(p);
}

void page_match(page *a, page *b) CAP(a, Text(?size)) CAP(b, Text(?size));

static void match_a_declared_size(page *a, page *b) CAP(a, Text(?size)) { page_match(a, b); }

void match_a_blank_page(page *a, page *b) {
    page_clear(b);
    match_a_declared_size(a, b); // expect: wrong-state
}
