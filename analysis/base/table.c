#include "analysis/base/table.h"

#include <stdlib.h>

#include "analysis/base/memory.h"

typedef struct TableEntry {
    uint64_t key; // 0 in a free entry
    void *value;
} TableEntry;

static uint64_t nonzero(uint64_t key) {
    return key ? key : 0x8f1bbcdc6ed9eba1U;
}

// The multiplication spreads keys that are addresses or small numbers.
static TableEntry *find(const Table *table, uint64_t key) {
    for (uint32_t i = (uint32_t)((key * 0x9e3779b97f4a7c15U) >> 32);; i++) {
        TableEntry *entry = &table->entries[i & (table->room - 1)];
        if (entry->key == key || !entry->key)
            return entry;
    }
}

static void grow(Table *table) {
    Table old = *table;
    table->room = old.room ? old.room * 2 : 32;
    table->entries = memory_zeroed(table->room, sizeof(TableEntry));
    for (uint32_t i = 0; i < old.room; i++)
        if (old.entries[i].key)
            *find(table, old.entries[i].key) = old.entries[i];
    free(old.entries);
}

void *table_get(const Table *table, uint64_t key) {
    return table->room ? find(table, nonzero(key))->value : NULL;
}

void **table_place(Table *table, uint64_t key) {
    if (table->count * 2 >= table->room)
        grow(table);
    TableEntry *entry = find(table, nonzero(key));
    table->count += !entry->key;
    entry->key = nonzero(key);
    return &entry->value;
}

bool table_add(Table *table, uint64_t key) {
    static char present;
    void **place = table_place(table, key);
    bool is_new = !*place;
    *place = &present;
    return is_new;
}

void table_free(Table *table) {
    free(table->entries);
    *table = (Table){0};
}
