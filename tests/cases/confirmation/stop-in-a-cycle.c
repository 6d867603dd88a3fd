// A function that always ends the process does so also when it is part of a recursion.
#include <stdlib.h>

struct window {
    struct window *next;
    int is_last;
};
static struct window *windows;
static void finish(void);

static void drop_window(struct window *window) {
    if (window->is_last)
        finish();
    free(window);
}

static void finish(void) {
    while (windows) {
        struct window *window = windows;
        windows = window->next;
        drop_window(window);
    }
    exit(0);
}

void give_up(char *name, int is_fatal) {
    if (is_fatal) {
        free(name);
        finish();
    }
    free(name);
}

void go_on(char *name, int is_fatal, struct window *window) {
    if (is_fatal) {
        free(name);
        drop_window(window);
    }
    free(name); // expect: double-kill
}
