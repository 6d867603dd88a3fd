#include <stddef.h>
#include "watch.h"

static struct watcher *active;

void watch_add(struct watcher *w) { active = w; }
void watch_remove(void) { active = NULL; }

void watch_fire(void)
{
    if (active)
        active->fired = 1;
}
