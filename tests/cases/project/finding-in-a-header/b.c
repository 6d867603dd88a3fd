#include "shared.h"
char b(char *p) { return drop_and_peek(p); }
