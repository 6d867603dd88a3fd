#include <stdio.h>
#include "builder.h"

void printed(const char *const *words)
{
    struct builder b = BUILDER_INIT;
    for (; *words; words++)
        builder_add(&b, *words);
    puts(b.text);
    builder_release(&b);
}

char *detached(const char *word)
{
    struct builder b = BUILDER_INIT;
    builder_add(&b, word);
    char *text = builder_detach(&b);
    builder_release(&b);
    return text;
}
