#include "ops.h"
#include <stdlib.h>

static int tcp_poll(struct conn *c) { return c->id; }
static void tcp_drop(struct conn *c) { free(c); }
const struct ops tcp_ops = {.drop = tcp_drop, .poll = tcp_poll};
void (*release_hook)(void *) = free;
