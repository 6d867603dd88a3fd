// Objects of one type may each have a releaser of their own, and one of those does nothing.
#include <stdlib.h>

struct bag {
    void (*drop)(void *);
};

static void leave(void *item) {
    (void)item;
}

void bag_start(struct bag *bag, int owns) {
    bag->drop = owns ? free : leave;
}

char peek_after_drop(struct bag *bag, char *item) {
    bag->drop(item);
    return *item;
}
