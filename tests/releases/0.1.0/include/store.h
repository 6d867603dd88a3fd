#include <capstate.h>
#include <stdio.h>

typedef struct STATES(Closed, Open) FINAL(Closed) door {
    int hinge;
} door;

void door_open(door *d) CAP(d, Closed -> Open);
void door_close(door *d) CAP(d, Open -> Closed);

void *pool_take(void);
void pool_give(void *item);

char *name_copy(const char *name);
void name_drop(char *name);
void log_end(FILE *log);
