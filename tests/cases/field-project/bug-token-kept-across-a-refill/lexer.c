#include <stdlib.h>
#include "lexer.h"

static int make_room(struct lexer *l)
{
    char *wider = realloc(l->text, l->size + 64);
    if (!wider)
        return -1;
    l->text = wider;
    l->size += 64;
    return 0;
}

int lexer_next(struct lexer *l)
{
    if (l->used == l->size && make_room(l) < 0)
        return -1;
    int c = getc(l->in);
    l->text[l->used++] = c;
    return c;
}
