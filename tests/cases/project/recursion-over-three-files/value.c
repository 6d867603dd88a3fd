#include "value.h"
#include <stdlib.h>

void value_free(struct value *v) {
    list_free(v->items);
    free(v);
}

char key_dies_with_its_member(struct member *m) {
    char *key = m->key;
    member_free(m);
    return key[0]; // expect: use-after-kill
}
