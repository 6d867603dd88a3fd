#include <stdlib.h>
void finish(char *p) { free(p); }
