// Maps 64-bit hashes to pointers. Two things with one hash are taken to be the same thing.
#pragma once
#include <stdbool.h>
#include <stdint.h>

// A zeroed Table is empty. Threads may read one at once while none writes.
typedef struct Table {
    struct TableEntry *entries;
    uint32_t count, room;
} Table;

void *table_get(const Table *table, uint64_t key); // NULL if absent
// Where the key's value is kept, NULL at first. Valid until the next call that adds a key.
void **table_place(Table *table, uint64_t key);
// For a table used as a set. Returns whether the key is new.
bool table_add(Table *table, uint64_t key);
void table_free(Table *table);
