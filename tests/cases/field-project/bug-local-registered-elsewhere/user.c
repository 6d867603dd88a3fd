#include <stdlib.h>
#include "watch.h"

int removed_in_time(void)
{
    struct watcher w = { 0 };
    watch_add(&w);
    watch_fire();
    watch_remove();
    return w.fired;
}

int never_removed(void)
{
    struct watcher w = { 0 };
    watch_add(&w); // expect: escape
    watch_fire();
    return w.fired;
}

void freed_while_registered(struct watcher *w)
{
    watch_add(w);
    free(w);
    watch_fire(); // expect: use-after-kill
}
