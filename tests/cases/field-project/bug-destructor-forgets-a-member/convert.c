#include <stdlib.h>
#include "image.h"

void convert(int size, int indexed)
{
    struct image *im = image_new(size);
    if (!im)
        return;
    if (indexed)
        im->palette = malloc(768); // expect: leak
    image_free(im);
}
