/* Details that a caller relies on, in callees that are too busy to be described in full. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

struct link { void *item; struct link *next; };
struct queue { struct link *head, *tail; unsigned length; };
struct device { struct queue *jobs; };

static void *must_allocate(size_t size)
{
    void *block = calloc(1, size);
    if (!block)
        abort();
    return block;
}

static bool enqueue(struct queue *q, void *item)
{
    if (!q)
        return false;
    struct link *link = must_allocate(sizeof *link);
    link->item = item;
    if (q->tail)
        q->tail->next = link;
    q->tail = link;
    if (!q->head)
        q->head = link;
    q->length++;
    return true;
}

/* The push fails only for a null queue, and nothing suggests that this one is. */
void submit(struct device *d)
{
    enqueue(d->jobs, must_allocate(16));
}

static char *new_job(struct device *d)
{
    char *job = must_allocate(16);
    if (!enqueue(d->jobs, job)) {
        free(job);
        return NULL;
    }
    return job;
}

static char *new_pair(struct device *a, struct device *b)
{
    char *first = new_job(a);
    if (first)
        new_job(b);
    return first;
}

void both_stay_in_their_queues(struct device *a, struct device *b)
{
    char *job = new_pair(a, b);
    if (job)
        job[0] = 1;
}

void queue_that_may_be_missing(void)
{
    struct queue *q = calloc(1, sizeof *q);
    char *job = must_allocate(16); // expect: leak
    if (!enqueue(q, job))
        return;
    free(q->head);
    free(q);
    free(job);
}
