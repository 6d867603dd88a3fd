/* An empty builder points at a shared static, and a detached string is the caller's. */
#pragma once
#include <stddef.h>
struct builder { char *text; size_t length, room; };
extern char builder_empty[];
#define BUILDER_INIT { builder_empty, 0, 0 }
void builder_add(struct builder *b, const char *text);
char *builder_detach(struct builder *b);
void builder_release(struct builder *b);
