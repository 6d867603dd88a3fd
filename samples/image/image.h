// Reference-counted images of one row of pixels.
#pragma once
#include <capstate.h>

enum { WIDTH = 4 };
typedef struct image image;

image *image_ramp(void) FRESH(return);
// The count is a run-time matter, so these two bodies are taken on trust.
void image_hold(image *im) RETAIN(im) TRUSTED;
void image_drop(image *im) KILL(im) TRUSTED;

void image_invert(image *im) EFFECTS(write(im));
void image_mirror(image *to, const image *from) SEPARATE(to, from);

// The reader only borrows the pixels.
typedef void image_reader(const int *pixels) SCOPED(pixels);
void image_read(const image *im, image_reader *read);

// Prints the image and takes the caller's reference. Answers through 'done' exactly once.
typedef void (*completion)(int status) KILL(self);
void image_submit(image *im, completion done) KILL(im) KILL(done);

typedef void filter(image *im);
void in_parallel(filter *f, image *a, filter *g, image *b) PARALLEL(f(a), g(b)) TRUSTED;
