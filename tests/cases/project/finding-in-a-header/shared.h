// The mistake is in code that both files include, and is printed once.
#include <stdlib.h>

static inline char drop_and_peek(char *p) {
    free(p);
    return p[0]; // expect: use-after-kill
}
