#include "image.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct image {
    int references;
    int pixels[WIDTH];
};

image *image_ramp(void) {
    image *im = malloc(sizeof *im);
    if (!im)
        abort();
    im->references = 1;
    for (int x = 0; x < WIDTH; x++)
        im->pixels[x] = x;
    return im;
}

void image_hold(image *im) {
    im->references++;
}

void image_drop(image *im) {
    if (--im->references == 0)
        free(im);
}

void image_invert(image *im) {
    for (int x = 0; x < WIDTH; x++)
        im->pixels[x] = 255 - im->pixels[x];
}

void image_mirror(image *to, const image *from) {
    for (int x = 0; x < WIDTH; x++)
        to->pixels[x] = from->pixels[WIDTH - 1 - x];
}

void image_read(const image *im, image_reader *read) {
    read(im->pixels);
}

void image_submit(image *im, completion done) {
    for (int x = 0; x < WIDTH; x++)
        printf("%d%c", im->pixels[x], x + 1 < WIDTH ? ' ' : '\n');
    image_drop(im);
    done(fflush(stdout));
}

struct call {
    filter *run;
    image *on;
};

static void *make_call(void *argument) {
    struct call *call = argument;
    call->run(call->on);
    return NULL;
}

void in_parallel(filter *f, image *a, filter *g, image *b) {
    struct call call = {f, a};
    pthread_t thread;
    if (pthread_create(&thread, NULL, make_call, &call) != 0)
        abort();
    g(b);
    pthread_join(thread, NULL);
}
