// The built-in models. They are found by name in the embedded text, and parsed only when they are wanted.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/contracts/syntax/node.h"

typedef struct BuiltinMatch {
    Entry entry;
    Atom name;               // of the model, which differs from the function's if that is an alias
    bool has_more_arguments; // a fortified alias, which adds sizes at the end
} BuiltinMatch;

// Also finds __builtin_X, __isoc99_X, __X_chk, X64 and X_unlocked. The entry lives in 'arena'.
bool builtin_find(const char *function, Arena *arena, BuiltinMatch *match);

// Start 'cursor' at 0. Goes through the functions' entries in order.
bool builtin_next(uint32_t *cursor, Arena *arena, Entry *entry);

const Entry *builtin_types(uint32_t *count);
bool builtin_is_releaser(const char *function);
uint64_t builtin_hash(void);
