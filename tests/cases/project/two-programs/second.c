#include <stdlib.h>

void finish(char *p) { if (p) p[0] = 0; }

int main(void) {
    char *p = malloc(8);
    finish(p);
    free(p);
    return 0;
}
