// Tells how an editor has encoded a file's text.
#pragma once
#include <stdbool.h>

#include "analysis/base/buffer.h"

const char *encoding_skip_bom(const Buffer *content);
bool encoding_is_utf16(const Buffer *content); // with a byte-order mark or without
