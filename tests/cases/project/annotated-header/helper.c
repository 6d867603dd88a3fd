#include "door.h"
void leave_and_shut(door *d) { door_shut(d); }
