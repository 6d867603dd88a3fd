#include "analysis/base/names.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/base/memory.h"

typedef struct NameSlot {
    const char *text;
    uint32_t length, value;
} NameSlot;

static NameSlot *find(const NameTable *table, const char *text, size_t length) {
    for (uint64_t i = hash_bytes(0, text, length);; i++) {
        NameSlot *slot = &table->slots[i & (table->room - 1)];
        if (!slot->text || (slot->length == length && memcmp(slot->text, text, length) == 0))
            return slot;
    }
}

static void grow(NameTable *table) {
    NameTable old = *table;
    table->room = old.room ? old.room * 4 : 64;
    table->slots = memory_zeroed(table->room, sizeof(NameSlot));
    for (uint32_t i = 0; i < old.room; i++)
        if (old.slots[i].text)
            *find(table, old.slots[i].text, old.slots[i].length) = old.slots[i];
    free(old.slots);
}

void names_put(NameTable *table, const char *text, size_t length, uint32_t value) {
    if (table->count * 3 >= table->room * 2)
        grow(table);
    NameSlot *slot = find(table, text, length);
    table->count += !slot->text;
    *slot = (NameSlot){text, (uint32_t)length, value};
}

uint32_t names_get(const NameTable *table, const char *text, size_t length) {
    return table->room ? find(table, text, length)->value : 0;
}

void names_free(NameTable *table) {
    free(table->slots);
    *table = (NameTable){0};
}
