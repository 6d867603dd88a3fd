// Nothing says which 'finish' is linked here, so neither summary may be applied.
#include <stdlib.h>
void finish(char *p);

void right_with_the_one_that_keeps(char *p) {
    finish(p);
    free(p);
}

void right_with_the_one_that_frees(void) { finish(malloc(8)); }
