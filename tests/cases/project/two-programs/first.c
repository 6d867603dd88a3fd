// Two programs define 'finish'; each call gets the one in its own file.
#include <stdlib.h>

void finish(char *p) { free(p); }

int main(void) {
    char *p = malloc(8);
    finish(p);
    free(p); // expect: double-kill
    return 0;
}
