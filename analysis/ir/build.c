#include "analysis/ir/build.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/ir/fingerprint.h"

enum {
    FIRST_SLOT_ROOM = 1024
};

// Open addressing. A slot whose string is 0 is empty.
typedef struct IrStringSlot {
    uint32_t hash;
    IrString string;
} IrStringSlot;

void ir_builder_init(IrBuilder *builder) {
    *builder = (IrBuilder){0};
    VEC_PUSH(builder->strings, '\0');
    VEC_PUSH(builder->spans, (IrSpan){0});
    VEC_PUSH(builder->types, (IrType){0});
    VEC_PUSH(builder->symbols, (IrSymbol){0});
    VEC_PUSH(builder->decls, (IrDecl){0});
}

void ir_builder_free(IrBuilder *builder) {
#define FREE_TABLE(type, name) free(builder->name.at);
    IR_TABLES(FREE_TABLE)
#undef FREE_TABLE
    free(builder->slots);
    *builder = (IrBuilder){0};
}

static void grow_slots(IrBuilder *builder) {
    uint32_t room = builder->slot_room ? builder->slot_room * 2 : FIRST_SLOT_ROOM;
    IrStringSlot *slots = memory_zeroed(room, sizeof *slots);
    for (uint32_t i = 0; i < builder->slot_room; i++) {
        if (!builder->slots[i].string)
            continue;
        uint32_t place = builder->slots[i].hash & (room - 1);
        while (slots[place].string)
            place = (place + 1) & (room - 1);
        slots[place] = builder->slots[i];
    }
    free(builder->slots);
    builder->slots = slots;
    builder->slot_room = room;
}

static IrString append_string(IrBuilder *builder, const char *text, uint32_t length) {
    IrString string = builder->strings.count;
    VEC_RESERVE(builder->strings, string + length + 1);
    memcpy(builder->strings.at + string, text, length);
    builder->strings.at[string + length] = '\0';
    builder->strings.count += length + 1;
    return string;
}

static bool string_equals(const IrBuilder *builder, IrString string, const char *text, size_t length) {
    const char *known = builder->strings.at + string;
    return string + length < builder->strings.count && !known[length] && memcmp(known, text, length) == 0;
}

IrString ir_builder_string(IrBuilder *builder, const char *text, size_t length) {
    if (!length)
        return 0;
    if (builder->slot_count * 2 >= builder->slot_room)
        grow_slots(builder);
    uint32_t hash = (uint32_t)hash_bytes(0, text, length);
    for (uint32_t i = hash;; i++) {
        IrStringSlot *slot = &builder->slots[i & (builder->slot_room - 1)];
        if (!slot->string) {
            *slot = (IrStringSlot){hash, append_string(builder, text, (uint32_t)length)};
            builder->slot_count++;
            return slot->string;
        }
        if (slot->hash == hash && string_equals(builder, slot->string, text, length))
            return slot->string;
    }
}

IrUnit ir_builder_finish(IrBuilder *builder) {
    IrUnit unit = {.source = builder->source};
#define VIEW_TABLE(type, name)                                                                               \
    unit.name = builder->name.at;                                                                            \
    unit.name##_count = builder->name.count;
    IR_TABLES(VIEW_TABLE)
#undef VIEW_TABLE
    ir_fingerprint_functions(&unit, builder->functions.at);
    return unit;
}
