#pragma once
#include <capstate.h>

typedef struct STATES(Shut, Open) door door;
door *door_new(void) FRESH(return, Shut);
void door_open(door *d) CAP(d, Shut -> Open);
void door_shut(door *d) CAP(d, Open -> Shut);
void door_air(door *d, int forget) CAP(d, Shut);
void door_free(door *d) CAP(d, Shut) KILL(d);
void leave_and_shut(door *d);
