#include "markup.h"

static void cell(page *p, int number) {
    page_open(p, TD);
    page_number(p, number);
    page_close(p, TD);
}

int main(void) {
    page *p = page_new();
    page_open(p, TABLE);
    for (int n = 2; n <= 3; n++) {
        page_open(p, TR);
        cell(p, n * n);
        page_close(p, TR);
    }
    page_close(p, TABLE);
    page_finish(p);
    return 0;
}
