#include "dom.h"

int pages;
void begin_table(dom *d) { dom_open(d, TABLE); dom_open(d, ROW); }
void end(dom *d, enum tag tag) { dom_close(d, tag); }
void count_page(void) { pages++; }
