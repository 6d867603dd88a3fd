#include "dom.h"

void balanced(void) {
    dom *d = dom_new();
    begin_table(d);
    end(d, ROW);
    end(d, TABLE);
    dom_finish(d);
}

void row_is_left_open(void) {
    dom *d = dom_new();
    begin_table(d);
    end(d, TABLE); // expect: wrong-state
    dom_finish(d);
}

void effect_in_another_file(void) PURE {
    count_page(); // expect: effect
}
