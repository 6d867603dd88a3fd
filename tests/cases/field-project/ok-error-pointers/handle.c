#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>
#include "handle.h"

struct handle *handle_open(const char *path)
{
    struct handle *h = malloc(sizeof *h);
    if (!h)
        return error_pointer(-ENOMEM);
    h->fd = open(path, O_RDONLY);
    if (h->fd < 0) {
        free(h);
        return error_pointer(-ENOENT);
    }
    return h;
}

void handle_close(struct handle *h)
{
    close(h->fd);
    free(h);
}
