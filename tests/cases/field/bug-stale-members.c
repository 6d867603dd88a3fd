/* Shapes of published use-after-free and double-free reports: a second pointer outlives the release. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct session { char *ticket; size_t size; };

static int ticket_replace(struct session *s, const char *bytes, size_t size)
{
    free(s->ticket);
    if (size > 4096)
        return -1;
    s->ticket = malloc(size);
    if (!s->ticket)
        return -1;
    memcpy(s->ticket, bytes, size);
    return 0;
}

static void session_free(struct session *s)
{
    free(s->ticket);
    free(s);
}

void early_return_leaves_the_member_dangling(struct session *s, const char *bytes, size_t size)
{
    if (ticket_replace(s, bytes, size) != 0)
        session_free(s); // expect: double-kill
}

static void *grow_or_free(void *block, size_t size)
{
    void *wider = realloc(block, size + 1);
    if (!wider)
        free(block);
    return wider;
}

int wrapper_has_freed_the_old_block(struct session *s, size_t size)
{
    char *wider = grow_or_free(s->ticket, size);
    if (!wider) {
        free(s->ticket); // expect: double-kill
        return -1;
    }
    s->ticket = wider;
    return 0;
}

struct url { char *text, *host; };

static void url_parse(struct url *u, const char *text)
{
    u->text = strdup(text);
    if (!u->text)
        abort();
    u->host = strchr(u->text, '/');
}

void member_points_into_its_sibling(const char *text)
{
    struct url u;
    url_parse(&u, text);
    free(u.text);
    if (u.host)
        puts(u.host); // expect: use-after-kill
}

struct names { char *real, *shown; };

void two_members_share_the_default(const char *real, const char *nick)
{
    struct names n;
    n.real = strdup(real);
    n.shown = nick ? strdup(nick) : n.real;
    free(n.real);
    free(n.shown); // expect: double-kill
}

struct client { struct server *server; int id; };
struct server { struct client *current; int served; };

static void server_drop_current(struct server *s)
{
    free(s->current);
    s->current = NULL;
}

int freed_through_the_back_pointer(struct server *s, struct client *c)
{
    s->current = c;
    c->server = s;
    server_drop_current(c->server);
    return c->id; // expect: use-after-kill
}

void counter_is_reached_through_the_freed_object(struct client *c)
{
    free(c);
    c->server->served++; // expect: use-after-kill
}

enum verdict { KEEP, CLOSED };

static enum verdict handle(struct client *c, int command)
{
    if (command != 'q')
        return KEEP;
    free(c);
    return CLOSED;
}

void handler_may_close_the_client(struct client *c, const char *commands)
{
    for (; *commands; commands++) {
        c->id++; // expect: use-after-kill
        handle(c, *commands);
    }
}

struct text { struct text *next; size_t length; };

static struct text *text_attach(struct text *last, struct text *t)
{
    if (last->length < 16) {
        last->length += t->length;
        free(t);
        return last;
    }
    return last->next = t;
}

size_t merged_node_is_still_used(struct text *last, struct text *t)
{
    text_attach(last, t);
    return t->length; // expect: use-after-kill
}

struct decoder { char *window; FILE *in; };

static void decoder_free(struct decoder *d)
{
    free(d->window);
    if (d->in)
        fclose(d->in);
    free(d);
}

struct decoder *constructor_frees_a_member_and_then_all(const char *path)
{
    struct decoder *d = calloc(1, sizeof *d);
    if (!d)
        return NULL;
    d->window = malloc(64);
    d->in = fopen(path, "r");
    if (!d->in) {
        free(d->window);
        decoder_free(d); // expect: double-kill
        return NULL;
    }
    return d;
}

static int decoder_open(struct decoder **out, int version)
{
    struct decoder *d = *out = calloc(1, sizeof *d);
    if (!d)
        return -1;
    if (version > 2) {
        decoder_free(d);
        return -2;
    }
    return 0;
}

void out_parameter_is_published_too_early(int version)
{
    struct decoder *d = NULL;
    decoder_open(&d, version);
    if (d)
        decoder_free(d); // expect: double-kill
}

static void free_text(char **slot) { free(*slot); }

char *cleanup_variable_is_returned(const char *text)
{
    __attribute__((cleanup(free_text))) char *copy = strdup(text);
    return copy; // expect: use-after-kill
}

static int list_take(char **slots, int *count, char *item)
{
    if (*count == 4) {
        free(item);
        return -1;
    }
    slots[(*count)++] = item;
    return 0;
}

void callee_consumes_even_on_failure(char **slots, int *count, const char *text)
{
    char *item = strdup(text);
    if (list_take(slots, count, item) < 0)
        free(item); // expect: double-kill
}

void same_object_on_both_sides(struct session *s)
{
    ticket_replace(s, s->ticket, s->size); // expect: use-after-kill
}
