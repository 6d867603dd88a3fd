// An optional hook does what the call that it replaces does. One that runs beside that call only observes.
#include <stdlib.h>

static void *(*get_hook)(size_t);
static void (*put_hook)(void *);
static void (*watch_hook)(void *);

void set_hooks(void *(*get)(size_t), void (*put)(void *), void (*watch)(void *)) {
    get_hook = get;
    put_hook = put;
    watch_hook = watch;
}

static void *get(size_t size) {
    return get_hook ? get_hook(size) : malloc(size);
}

static void put(void *block) {
    if (put_hook)
        put_hook(block);
    else
        free(block);
}

static void put_watched(void *block) {
    if (watch_hook)
        watch_hook(block);
    free(block);
}

void loses_it(int early) {
    char *block = get(8); // expect: leak
    if (early)
        return;
    put(block);
}

void pairs(void) {
    put(get(8));
    put_watched(malloc(8));
}
