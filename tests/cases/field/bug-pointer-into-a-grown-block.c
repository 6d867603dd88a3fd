/* A pointer that a helper returns into the block that it has just stored lives as long as that block. */
#include <stdlib.h>

struct buffer { char *bytes; size_t size; };

static char *extend(struct buffer *b, size_t extra)
{
    size_t used = b->size;
    if (!(b->bytes = realloc(b->bytes, b->size += extra)))
        abort();
    return b->bytes + used;
}

void written_after_the_block_is_freed(struct buffer *b)
{
    char *end = extend(b, 2);
    end[0] = '\n';
    free(b->bytes);
    end[1] = '\0'; // expect: use-after-kill
}

void written_after_the_next_growth(struct buffer *b)
{
    char *first = extend(b, 1);
    char *second = extend(b, 1);
    *second = 'b';
    *first = 'a'; // expect: use-after-kill
}
