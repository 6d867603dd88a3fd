#include "analysis/base/wire.h"

#include <string.h>

void wire_put32(Buffer *out, uint32_t value) {
    buffer_append(out, &value, sizeof value);
}

void wire_put64(Buffer *out, uint64_t value) {
    buffer_append(out, &value, sizeof value);
}

void wire_put_text(Buffer *out, const char *text) {
    buffer_append(out, text ? text : "", text ? strlen(text) + 1 : 1);
}

size_t wire_begin_block(Buffer *out) {
    wire_put32(out, 0);
    return out->size;
}

void wire_end_block(Buffer *out, size_t start) {
    uint32_t size = (uint32_t)(out->size - start);
    memcpy(out->bytes + start - sizeof size, &size, sizeof size);
}

Wire wire_over(const void *bytes, size_t size) {
    const char *start = bytes ? bytes : "";
    return (Wire){start, start + size, false};
}

static void fail(Wire *wire) {
    wire->at = wire->end;
    wire->failed = true;
}

static void get(Wire *wire, void *value, size_t size) {
    if (wire_left(wire) < size) {
        fail(wire);
        return;
    }
    memcpy(value, wire->at, size);
    wire->at += size;
}

uint32_t wire_get32(Wire *wire) {
    uint32_t value = 0;
    get(wire, &value, sizeof value);
    return value;
}

uint64_t wire_get64(Wire *wire) {
    uint64_t value = 0;
    get(wire, &value, sizeof value);
    return value;
}

uint32_t wire_get_count(Wire *wire) {
    uint32_t count = wire_get32(wire);
    if (count <= wire_left(wire) / 4)
        return count;
    fail(wire);
    return 0;
}

const char *wire_get_text(Wire *wire) {
    const char *text = wire->at;
    const char *nul = wire_left(wire) ? memchr(text, '\0', wire_left(wire)) : NULL;
    if (!nul) {
        fail(wire);
        return "";
    }
    wire->at = nul + 1;
    return text;
}

Wire wire_get_block(Wire *wire) {
    uint32_t size = wire_get32(wire);
    if (size > wire_left(wire))
        fail(wire);
    if (wire->failed)
        return *wire;
    wire->at += size;
    return wire_over(wire->at - size, size);
}
