/* A helper that fills a member on its first call does not overwrite it on a later one. */
#include <stdlib.h>

struct image { char *header, *raw, *pixels; int format; };

static int make_writable(struct image *image)
{
    if (image->header != image->raw)
        return 0;
    char *pixels = malloc(64);
    if (!pixels)
        return -1;
    image->pixels = pixels;
    image->raw = NULL;
    return 0;
}

static int grow(struct image *image)
{
    char *pixels = realloc(image->pixels, 128);
    if (!pixels)
        return -1;
    image->pixels = pixels;
    return 0;
}

int draw(struct image *image)
{
    if (make_writable(image) || grow(image)) // possible: leak
        return -1;
    return make_writable(image);
}

static void convert(struct image *image)
{
    if (image->format == 2)
        image->pixels = malloc(256);
}

void filled_again_on_every_call(struct image *image)
{
    image->pixels = malloc(64); // possible: leak
    convert(image);
}

struct text { char *bytes; unsigned room, length; };
unsigned next_size(unsigned room);

static int reserve(struct text *text)
{
    char *bytes = realloc(text->room ? text->bytes : NULL, 64);
    if (!bytes)
        return -1;
    text->bytes = bytes;
    text->room = next_size(text->room);
    return 0;
}

static int terminate(struct text *text)
{
    if (!text->room && reserve(text))
        return -1;
    text->bytes[text->length] = 0;
    return 0;
}

int a_grown_buffer_has_room(struct text *text)
{
    return reserve(text) ? -1 : terminate(text); // possible: leak
}
