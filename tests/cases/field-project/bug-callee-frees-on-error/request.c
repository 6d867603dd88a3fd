#include <stdlib.h>
#include <unistd.h>
#include "request.h"

struct request *request_new(int id)
{
    struct request *r = calloc(1, sizeof *r);
    if (r)
        r->id = id;
    return r;
}

void request_free(struct request *r)
{
    free(r->body);
    free(r);
}

int request_send(struct request *r, int fd)
{
    if (write(fd, &r->id, sizeof r->id) < 0) {
        request_free(r);
        return -1;
    }
    return 0;
}
