#include <stdlib.h>
#include "image.h"

struct image *image_new(int size)
{
    struct image *im = calloc(1, sizeof *im);
    if (im && !(im->pixels = malloc(size))) {
        image_free(im);
        return NULL;
    }
    return im;
}

void image_free(struct image *im)
{
    free(im->pixels);
    free(im);
}
