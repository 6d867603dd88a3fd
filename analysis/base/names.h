// A hash table keyed by text.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Maps text to numbers other than 0. A zeroed table is empty. The text must outlive the table.
typedef struct NameTable {
    struct NameSlot *slots;
    uint32_t count, room;
} NameTable;

void names_put(NameTable *table, const char *text, size_t length, uint32_t value);
uint32_t names_get(const NameTable *table, const char *text, size_t length); // 0 if absent
void names_free(NameTable *table);
