#include "codec.h"

int scratch_is_returned(struct stream *s)
{
    char *scratch = GET(s, 64);
    if (!scratch)
        return -1;
    scratch[0] = s->window[0];
    PUT(s, scratch);
    return 0;
}

int scratch_is_lost_on_bad_data(struct stream *s)
{
    char *scratch = GET(s, 64); // expect: leak
    if (!scratch || s->window[0] == 0)
        return -1;
    PUT(s, scratch);
    return 0;
}

char window_is_read_after_the_end(struct stream *s)
{
    stream_end(s);
    return s->window[0]; // expect: use-after-kill
}
