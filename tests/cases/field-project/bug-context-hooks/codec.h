/* The allocator lives in the stream, and defaults are filled in at the start. */
#pragma once
#include <stddef.h>
struct stream {
    void *(*get)(void *opaque, size_t size);
    void (*put)(void *opaque, void *block);
    void *opaque;
    char *window;
};
#define GET(s, size) ((s)->get((s)->opaque, (size)))
#define PUT(s, block) ((s)->put((s)->opaque, (block)))
int stream_start(struct stream *s);
void stream_end(struct stream *s);
