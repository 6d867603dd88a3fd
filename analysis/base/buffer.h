// A growing run of bytes, for text and for serialised data.
#pragma once
#include <stddef.h>

// A zeroed Buffer is empty. After any append, 'bytes' ends with a NUL that 'size' does not count.
typedef struct Buffer {
    char *bytes;
    size_t size, room;
} Buffer;

void buffer_append(Buffer *buffer, const void *data, size_t size);
void buffer_puts(Buffer *buffer, const char *text);
__attribute__((format(printf, 2, 3))) void buffer_format(Buffer *buffer, const char *format, ...);
const char *buffer_text(const Buffer *buffer); // never NULL
void buffer_free(Buffer *buffer);
