#include <stdlib.h>
void *e_make(void) { return malloc(8); }
void e_drop(int really, void *p) { if (really) free(p); }
