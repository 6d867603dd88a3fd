/* A watcher stays registered until it is removed. */
#pragma once
struct watcher { int fired; };
void watch_add(struct watcher *w);
void watch_remove(void);
void watch_fire(void);
