#include "lexer.h"

int keeps_a_pointer(struct lexer *l)
{
    const char *start = l->text + l->used;
    while (lexer_next(l) > ' ')
        ;
    return start[0]; // expect: use-after-kill
}

int keeps_an_offset(struct lexer *l)
{
    size_t start = l->used;
    while (lexer_next(l) > ' ')
        ;
    return l->text[start];
}
