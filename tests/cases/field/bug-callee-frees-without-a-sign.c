/* A callee may free its argument, and nothing tells the caller whether it did. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

struct peer { int fd, errors; };

static void note_error(struct peer *p)
{
    if (++p->errors > 3) {
        close(p->fd);
        free(p);
    }
}

int used_after_the_last_error(struct peer *p)
{
    note_error(p);
    return p->fd; // expect: use-after-kill
}

struct packet { struct packet *next; int length; };
struct queue { struct packet *head; int count; };

static void queue_or_drop(struct queue *q, struct packet *p)
{
    if (q->count >= 100) {
        free(p);
        return;
    }
    p->next = q->head;
    q->head = p;
    q->count++;
}

int used_after_it_may_be_dropped(struct queue *q, int length)
{
    struct packet *p = malloc(sizeof *p);
    if (!p)
        return -1;
    p->length = length;
    queue_or_drop(q, p);
    return p->length; // expect: use-after-kill
}

static FILE *wrap(int fd, const char *mode)
{
    if (!*mode)
        return NULL;
    FILE *stream = fdopen(fd, mode);
    if (!stream)
        close(fd);
    return stream;
}

FILE *one_of_two_failures_closes_it(int fd, const char *mode)
{
    FILE *stream = wrap(fd, mode);
    if (!stream)
        close(fd); // expect: double-kill
    return stream;
}
