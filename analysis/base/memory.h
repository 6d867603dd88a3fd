// Allocation that cannot fail, arenas and growable arrays.
#pragma once
#include <stddef.h>
#include <stdint.h>

// These end the process with status 2 when memory runs out.
void *memory_alloc(size_t size);
void *memory_zeroed(size_t count, size_t size);
void *memory_resize(void *block, size_t size);

// A zeroed Arena is empty. All that it handed out is released together.
typedef struct Arena {
    struct ArenaChunk *chunks;
    char *next, *end;
} Arena;

void *arena_alloc(Arena *arena, size_t size); // zeroed
void *arena_copy(Arena *arena, const void *data, size_t size);
char *arena_string(Arena *arena, const char *text, size_t length);
__attribute__((format(printf, 2, 3))) char *arena_format(Arena *arena, const char *format, ...);
void arena_free(Arena *arena);

// A zeroed VEC is empty. Release it with free(vec.at). The macros evaluate 'vec' more than once.
#define VEC(type)                                                                                            \
    struct {                                                                                                 \
        type *at;                                                                                            \
        uint32_t count, room;                                                                                \
    }
#define VEC_RESERVE(vec, total)                                                                              \
    ((total) > (vec).room ? (void)((vec).at = vec_grow((vec).at, &(vec).room, (total), sizeof *(vec).at))    \
                          : (void)0)
// An empty vector may have no block, and C allows no sum with NULL.
#define VEC_END(vec) ((vec).count ? (vec).at + (vec).count : (vec).at)
#define VEC_PUSH(vec, ...)                                                                                   \
    (VEC_RESERVE(vec, (vec).count + 1), (void)((vec).at[(vec).count++] = (__VA_ARGS__)))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

void *vec_grow(void *items, uint32_t *room, uint32_t wanted, size_t item_size);
