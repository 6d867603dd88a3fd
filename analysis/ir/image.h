// The serialised form of a unit: what a .ir file and the store hold.
#pragma once
#include <stddef.h>

#include "analysis/base/buffer.h"
#include "analysis/ir/ir.h"

// Raise it with any change to the records of ir.h or to their meaning.
enum {
    IR_IMAGE_VERSION = 1
};

// Appends a multiple of 8 bytes. Equal units give equal bytes.
void ir_image_write(const IrUnit *unit, Buffer *out);

// Makes 'unit' a view into 'bytes', which must be aligned to 8 and outlive it. Returns NULL, or the reason
// for refusing them as a static phrase that completes "FILE: ...". What it accepts passes ir_verify.
const char *ir_image_read(const void *bytes, size_t size, IrUnit *unit);

// The size that the image at the start of 'bytes' claims; 0 if none starts there or it is cut short.
size_t ir_image_size(const void *bytes, size_t size);

// The checksum of an image that ir_image_read accepted. It identifies the content, spans included.
uint64_t ir_image_checksum(const void *bytes);
