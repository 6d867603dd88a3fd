#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>
#include "session.h"

struct session *session_new(const char *user, const char *host)
{
    struct session *s = calloc(1, sizeof *s);
    if (!s)
        return NULL;
    s->socket = socket(AF_UNIX, SOCK_STREAM, 0); // expect: leak
    if (s->socket < 0) {
        free(s);
        return NULL;
    }
    s->log = tmpfile();
    if (!s->log) {
        close(s->socket);
        free(s);
        return NULL;
    }
    s->user = strdup(user);
    char *copy = host ? strdup(host) : NULL; // expect: leak
    s->host = copy;
    s->cursor = s->host;
    return s;
}

const char *session_host(const struct session *s)
{
    return s->host;
}

void session_greet(struct session *s, const char *text)
{
    free(s->greeting);
    s->greeting = strdup(text); // expect: leak
}
