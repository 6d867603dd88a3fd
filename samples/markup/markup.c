#include "markup.h"

#include <stdio.h>
#include <stdlib.h>

struct page {
    int depth;
};

static const char *const names[] = {[TABLE] = "table", [TR] = "tr", [TD] = "td"};

page *page_new(void) {
    page *p = calloc(1, sizeof *p);
    if (!p)
        abort();
    return p;
}

void page_open(page *p, enum tag tag) {
    printf("%*s<%s>\n", 2 * p->depth++, "", names[tag]);
}

void page_number(page *p, int number) {
    printf("%*s%d\n", 2 * p->depth, "", number);
}

void page_close(page *p, enum tag tag) {
    printf("%*s</%s>\n", 2 * --p->depth, "", names[tag]);
}

void page_finish(page *p) {
    free(p);
}
