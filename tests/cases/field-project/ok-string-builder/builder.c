#include <stdlib.h>
#include <string.h>
#include "builder.h"

char builder_empty[1];

void builder_add(struct builder *b, const char *text)
{
    size_t more = strlen(text);
    if (!b->room || b->length + more >= b->room) {
        b->text = realloc(b->room ? b->text : NULL, (b->length + more) * 2 + 1);
        if (!b->text)
            abort();
        b->room = (b->length + more) * 2 + 1;
    }
    memcpy(b->text + b->length, text, more + 1);
    b->length += more;
}

char *builder_detach(struct builder *b)
{
    builder_add(b, "");
    char *text = b->text;
    *b = (struct builder)BUILDER_INIT;
    return text;
}

void builder_release(struct builder *b)
{
    if (b->room)
        free(b->text);
    *b = (struct builder)BUILDER_INIT;
}
