// Builds the tables of an IrUnit. Records are appended with VEC_PUSH, strings with ir_builder_string.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/ir/ir.h"

typedef struct IrBuilder {
    IrString source;
#define IR_DECLARE_TABLE(type, name) VEC(type) name;
    IR_TABLES(IR_DECLARE_TABLE)
#undef IR_DECLARE_TABLE
    struct IrStringSlot *slots;
    uint32_t slot_count, slot_room;
} IrBuilder;

// Adds the "none" entries.
void ir_builder_init(IrBuilder *builder);
void ir_builder_free(IrBuilder *builder);

// Equal texts get the same IrString. The text holds no NUL and does not lie in the builder's own strings.
IrString ir_builder_string(IrBuilder *builder, const char *text, size_t length);

// Fills in each function's hash. The view lasts until the builder is next changed.
IrUnit ir_builder_finish(IrBuilder *builder);
