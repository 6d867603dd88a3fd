/* Pointers that are moved into, or worked out from, a block that has just been made. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

char *cursor_is_moved_by_the_difference(const char *text)
{
    size_t room = 16;
    char *block = malloc(room), *cursor = block;
    if (!block)
        return NULL;
    for (; *text; text++) {
        if (cursor == block + room - 1) {
            char *grown = realloc(block, room *= 2);
            if (!grown)
                abort();
            cursor += grown - block;
            block = grown;
        }
        *cursor++ = *text;
    }
    *cursor = '\0';
    return block;
}

struct buffer { char *bytes, *mark; size_t size, room; };

void member_is_moved_by_the_difference(struct buffer *b, size_t at)
{
    b->mark = b->bytes + at;
    char *grown = realloc(b->bytes, b->room *= 2);
    if (!grown)
        abort();
    b->mark += grown - b->bytes;
    b->bytes = grown;
    *b->mark = '\0';
}

static char *reserve(struct buffer *b, size_t extra)
{
    if (b->size + extra > b->room) {
        b->room = 2 * (b->size + extra);
        if (!(b->bytes = realloc(b->bytes, b->room)))
            abort();
    }
    return b->bytes + b->size;
}

static void append(struct buffer *b, const char *text)
{
    size_t length = strlen(text);
    memcpy(reserve(b, length + 1), text, length + 1);
    b->size += length;
}

char *each_append_writes_into_the_stored_block(struct buffer *b, const char *key, const char *value)
{
    append(b, key);
    append(b, "=");
    append(b, value);
    return b->bytes;
}

void local_buffer_is_freed_once(const char *key)
{
    struct buffer b = {0};
    append(&b, key);
    *reserve(&b, 1) = '\n';
    free(b.bytes);
}

static void *aligned_new(size_t size)
{
    char *raw = malloc(size + 16 + sizeof(void *));
    if (!raw)
        return NULL;
    void **aligned = (void **)(((uintptr_t)raw + sizeof(void *) + 15) & ~(uintptr_t)15);
    aligned[-1] = raw;
    return aligned;
}

static void aligned_free(void *aligned)
{
    if (aligned)
        free(((void **)aligned)[-1]);
}

void raw_pointer_is_kept_before_the_aligned_one(void)
{
    char *block = aligned_new(8);
    if (!block)
        return;
    block[0] = 1;
    aligned_free(block);
}
