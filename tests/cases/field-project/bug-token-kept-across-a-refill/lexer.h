/* Reading more input may move the lexer's buffer. */
#pragma once
#include <stdio.h>
struct lexer { FILE *in; char *text; size_t used, size; };
int lexer_next(struct lexer *l);
