#include <stdio.h>

#include "image.h"

static const int *corner;

static void note_corner(const int *pixels) {
    corner = pixels;
}

static void report(int status) {
    printf("status %d\n", status);
}

static void submit_unless_dark(image *im, completion done) {
    image_read(im, note_corner); // expect: escape
    if (*corner == 0)
        done(-1);
    image_submit(im, done); // expect: double-kill
}

int main(void) {
    image *original = image_ramp();
    image *mirrored = image_ramp();
    image_mirror(mirrored, mirrored); // expect: overlap
    in_parallel(image_invert, original, image_invert, original); // expect: overlap
    image_submit(original, report);
    image_invert(original); // expect: use-after-kill
    submit_unless_dark(mirrored, report);
    return 0;
}
