#include <stdlib.h>
#include "session.h"

void session_free(struct session *s)
{
    if (!s)
        return;
    fclose(s->log);
    free(s->user);
    free(s);
}
