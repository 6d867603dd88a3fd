/* A reference that is taken on the caller's object, with no annotation and no known count. */
#include <stdatomic.h>
#include <stdlib.h>

struct session { int id, refs; struct session *parent; };
struct request { struct session *session; };

static struct session *session_get(struct session *s)
{
    s->refs++;
    return s;
}

static void session_put(struct session *s)
{
    if (--s->refs == 0)
        free(s);
}

int send_to(int id);
void start_in_background(struct session *s);

int early_return_keeps_it(struct session *s)
{
    session_get(s); // expect: leak
    if (send_to(s->id) < 0)
        return -1;
    session_put(s);
    return 0;
}

void early_return_with_no_result(struct request *r, int id)
{
    struct session *s = session_get(r->session); // expect: leak
    if (s->id != id)
        return;
    send_to(id);
    session_put(s);
}

int dropped_on_every_path(struct session *s)
{
    int status = 0;
    session_get(s);
    if (send_to(s->id) < 0)
        status = -1;
    session_put(s);
    return status;
}

int kept_on_success(struct session *s)
{
    session_get(s);
    if (send_to(s->id) < 0) {
        session_put(s);
        return -1;
    }
    return 0;
}

void stored_or_dropped(struct request *r, struct session *s)
{
    session_get(s);
    if (!r->session) {
        r->session = s;
        return;
    }
    session_put(s);
}

void handed_on_or_dropped(struct session *s)
{
    session_get(s);
    if (send_to(s->id) == 0) {
        start_in_background(s);
        return;
    }
    session_put(s);
}

struct session *returned_or_dropped(struct session *s)
{
    session_get(s);
    if (s->id)
        return s;
    session_put(s);
    return NULL;
}

void an_argument_says_which(struct session *s, int hold)
{
    if (hold) {
        session_get(s);
        return;
    }
    session_put(s);
}

void taken_for_the_caller_on_request(struct session *s, int keep)
{
    session_get(s);
    send_to(s->id);
    if (keep)
        return;
    session_put(s);
}
