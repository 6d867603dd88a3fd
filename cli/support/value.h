// Between users' bytes, Jansson's values and buffers.
#pragma once
#include <jansson.h>

#include "analysis/base/buffer.h"

json_t *value_text(const char *text); // from any bytes

// Appends the value, and releases it.
void value_dump(Buffer *out, json_t *value, size_t flags);
