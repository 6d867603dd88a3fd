#include <stdio.h>

#include "image.h"

static int corner;

static void note_corner(const int *pixels) {
    corner = pixels[0];
}

static void report(int status) {
    printf("status %d\n", status);
}

static void submit_unless_dark(image *im, completion done) {
    image_read(im, note_corner);
    if (corner == 0) {
        image_drop(im);
        done(-1);
        return;
    }
    image_submit(im, done);
}

int main(void) {
    image *original = image_ramp();
    image *mirrored = image_ramp();
    image_mirror(mirrored, original);
    in_parallel(image_invert, original, image_invert, mirrored);
    image_hold(mirrored);
    submit_unless_dark(mirrored, report);
    image_mirror(original, mirrored);
    image_drop(mirrored);
    image_drop(original);
    return 0;
}
