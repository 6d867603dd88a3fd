#include "cli/support/value.h"

#include <assert.h>
#include <string.h>

#include "cli/support/escape.h"

json_t *value_text(const char *text) {
    Buffer clean = {0};
    escape_utf8(&clean, text, strlen(text));
    json_t *value = json_string(buffer_text(&clean));
    buffer_free(&clean);
    return value;
}

static int append(const char *bytes, size_t size, void *out) {
    buffer_append(out, bytes, size);
    return 0;
}

void value_dump(Buffer *out, json_t *value, size_t flags) {
    assert(value);
    json_dump_callback(value, append, out, flags);
    json_decref(value);
}
