#include "door.h"

void in_order(void) {
    door *d = door_new();
    door_air(d, 1);
    door_open(d);
    leave_and_shut(d);
    door_free(d);
}

void helper_in_another_file_needs_it_open(void) {
    door *d = door_new();
    leave_and_shut(d); // expect: wrong-state
    door_free(d);
}
