#include "analysis/base/memory.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_CHUNK = 512,
    LARGEST_CHUNK = 64 * 1024
};

typedef struct ArenaChunk {
    struct ArenaChunk *older;
    size_t size;
    alignas(max_align_t) char bytes[];
} ArenaChunk;

static void *checked(void *block) {
    if (!block) {
        fputs("capstate: error: out of memory\n", stderr);
        _Exit(2);
    }
    return block;
}

void *memory_alloc(size_t size) {
    return checked(malloc(size ? size : 1));
}

void *memory_zeroed(size_t count, size_t size) {
    return checked(calloc(count ? count : 1, size ? size : 1));
}

void *memory_resize(void *block, size_t size) {
    return checked(realloc(block, size ? size : 1));
}

void *vec_grow(void *items, uint32_t *room, uint32_t wanted, size_t item_size) {
    uint32_t doubled = *room < 4 ? 8 : *room * 2;
    *room = doubled > wanted ? doubled : wanted;
    return memory_resize(items, *room * item_size);
}

static char *add_chunk(Arena *arena, size_t wanted) {
    size_t size = arena->chunks ? arena->chunks->size * 2 : FIRST_CHUNK;
    if (size > LARGEST_CHUNK)
        size = LARGEST_CHUNK;
    if (size < wanted)
        size = wanted;
    ArenaChunk *chunk = memory_alloc(sizeof *chunk + size);
    chunk->older = arena->chunks;
    chunk->size = size;
    *arena = (Arena){chunk, chunk->bytes, chunk->bytes + size};
    return chunk->bytes;
}

void *arena_alloc(Arena *arena, size_t size) {
    size = (size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    char *block = arena->next;
    if (!block || (size_t)(arena->end - block) < size)
        block = add_chunk(arena, size);
    arena->next = block + size;
    return memset(block, 0, size);
}

void *arena_copy(Arena *arena, const void *data, size_t size) {
    void *copy = arena_alloc(arena, size);
    return size ? memcpy(copy, data, size) : copy;
}

char *arena_string(Arena *arena, const char *text, size_t length) {
    char *copy = arena_alloc(arena, length + 1);
    return length ? memcpy(copy, text, length) : copy;
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    size_t size = length < 0 ? 1 : (size_t)length + 1;
    char *text = arena_alloc(arena, size);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void arena_free(Arena *arena) {
    while (arena->chunks) {
        ArenaChunk *chunk = arena->chunks;
        arena->chunks = chunk->older;
        free(chunk);
    }
    *arena = (Arena){0};
}
