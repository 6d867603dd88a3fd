#include "door.h"
#include <stdlib.h>

struct door { int open; };
door *door_new(void) { return calloc(1, sizeof(door)); }
void door_open(door *d) { d->open = 1; }
void door_shut(door *d) { d->open = 0; }
void door_free(door *d) { free(d); }

void door_air(door *d, int forget) {
    door_open(d);
    if (forget)
        return; // expect: contract
    door_shut(d);
}
