#include "ops.h"
#include <stdlib.h>

int polled_then_dropped(struct conn *c) {
    int id = tcp_ops.poll(c);
    tcp_ops.drop(c);
    return id;
}

int dropped_then_polled(struct conn *c) {
    tcp_ops.drop(c);
    return tcp_ops.poll(c); // expect: use-after-kill
}

void polling_does_not_take_it(void) {
    struct conn *c = calloc(1, sizeof *c); // expect: leak
    if (c)
        tcp_ops.poll(c);
}

void hook_then_free(char *p) {
    release_hook(p);
    free(p); // expect: double-kill
}
