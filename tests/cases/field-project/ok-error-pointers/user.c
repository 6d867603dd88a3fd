#include "handle.h"

long probe(const char *path)
{
    struct handle *h = handle_open(path);
    if (is_error(h))
        return (long)h;
    handle_close(h);
    return 0;
}
