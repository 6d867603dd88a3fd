#include "shared.h"
char a(char *p) { return drop_and_peek(p); }
