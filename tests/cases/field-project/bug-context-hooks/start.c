#include <stdlib.h>
#include "codec.h"

static void *default_get(void *opaque, size_t size) { return malloc(size); }
static void default_put(void *opaque, void *block) { free(block); }

int stream_start(struct stream *s)
{
    if (!s->get)
        s->get = default_get;
    if (!s->put)
        s->put = default_put;
    s->window = GET(s, 1024);
    return s->window ? 0 : -1;
}

void stream_end(struct stream *s) { PUT(s, s->window); }
