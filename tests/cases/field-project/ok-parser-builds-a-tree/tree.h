/* A constructor that consumes its children even when it fails. */
#pragma once
struct tree { int op; struct tree *left, *right; };
struct tree *tree_new(int op, struct tree *left, struct tree *right);
void tree_free(struct tree *t);
