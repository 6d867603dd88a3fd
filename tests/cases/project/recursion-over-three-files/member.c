#include "value.h"
#include <stdlib.h>

void member_free(struct member *m) {
    value_free(m->value);
    free(m->key);
    free(m);
}

void value_is_freed_first(struct member *m) {
    value_free(m->value);
    member_free(m); // expect: double-kill
}
