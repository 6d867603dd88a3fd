#include <stdio.h>
#include "request.h"

int frees_only_what_was_sent(int fd)
{
    struct request *r = request_new(1);
    if (!r || request_send(r, fd) < 0)
        return -1;
    request_free(r);
    return 0;
}

int frees_either_way(int fd)
{
    struct request *r = request_new(1);
    if (!r)
        return -1;
    int status = request_send(r, fd);
    request_free(r); // expect: double-kill
    return status;
}

void logs_the_failure(struct request *r, int fd)
{
    if (request_send(r, fd) != 0)
        printf("%d failed\n", r->id); // expect: use-after-kill
}

int never_frees(int fd)
{
    struct request *r = request_new(1); // expect: leak
    return r ? request_send(r, fd) : -1;
}
