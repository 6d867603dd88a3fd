#include <stdlib.h>
char *b_make(void);
void b_drop(char *p);

void balanced(void) { b_drop(b_make()); }

void dropped_twice(void) {
    char *p = b_make();
    b_drop(p);
    free(p); // expect: double-kill
}

void lost(void) {
    b_make(); // expect: leak
}
