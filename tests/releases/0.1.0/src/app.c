#include <stdlib.h>

#include "store.h"

int first_letter(char *name) {
    name_drop(name);
    return name[0];
}

int is_long(const char *name) {
    char *copy = name_copy(name);
    if (!copy)
        return 0;
    return copy[0] && copy[1];
}

void two_alike(char *left, char *right) {
    char *name = left;
    free(name);
    free(name);
    name = right;
    free(name);
    free(name);
}

void give_twice(void) {
    void *item = pool_take();
    pool_give(item);
    pool_give(item);
}

void disabled(void) {
    free(pool_take());
}

void slam(door *d) CAP(d, Open -> Closed) {
    door_close(d);
    door_close(d);
}

void silenced(char *name) {
    free(name);
    free(name); // capstate-ignore(double-kill): known
}

#ifdef WITH_LOG
void farewell(FILE *log) {
    log_end(log);
    fprintf(log, /* a statement too long to be kept whole */
            "%s: the caf\xc3\xa9 has closed for the night, and whoever still reads this log "
            "should know that nothing more will be written to it until the morning comes\n",
            "café");
}
#endif
