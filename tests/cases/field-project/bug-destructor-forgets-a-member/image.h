/* The destructor predates the palette. */
#pragma once
struct image { unsigned char *pixels, *palette; };
struct image *image_new(int size);
void image_free(struct image *im);
