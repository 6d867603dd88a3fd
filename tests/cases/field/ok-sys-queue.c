/* The lists of sys/queue.h, filled, searched and drained correctly. */
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

struct job {
    int id;
    char *name;
    TAILQ_ENTRY(job) queued;
    LIST_ENTRY(job) listed;
    SLIST_ENTRY(job) stacked;
    STAILQ_ENTRY(job) chained;
};
TAILQ_HEAD(job_queue, job);
LIST_HEAD(job_list, job);
SLIST_HEAD(job_stack, job);
STAILQ_HEAD(job_chain, job);

int enqueue(struct job_queue *q, const char *name)
{
    struct job *j = calloc(1, sizeof *j);
    if (!j)
        return -1;
    j->name = strdup(name);
    TAILQ_INSERT_TAIL(q, j, queued);
    return 0;
}

void drain_queue(struct job_queue *q)
{
    struct job *j;
    while ((j = TAILQ_FIRST(q)) != NULL) {
        TAILQ_REMOVE(q, j, queued);
        free(j->name);
        free(j);
    }
}

void drain_list(struct job_list *l)
{
    while (!LIST_EMPTY(l)) {
        struct job *j = LIST_FIRST(l);
        LIST_REMOVE(j, listed);
        free(j);
    }
}

void drain_chain(struct job_chain *c)
{
    while (!STAILQ_EMPTY(c)) {
        struct job *j = STAILQ_FIRST(c);
        STAILQ_REMOVE_HEAD(c, chained);
        free(j);
    }
}

void cancel_first(struct job_queue *q, int id)
{
    struct job *j;
    TAILQ_FOREACH(j, q, queued)
        if (j->id == id) {
            TAILQ_REMOVE(q, j, queued);
            free(j);
            break;
        }
}

void cancel_all(struct job_queue *q, int id)
{
    for (struct job *j = TAILQ_FIRST(q), *next; j; j = next) {
        next = TAILQ_NEXT(j, queued);
        if (j->id != id)
            continue;
        TAILQ_REMOVE(q, j, queued);
        free(j);
    }
}

int local_stack(int count)
{
    struct job_stack stack = SLIST_HEAD_INITIALIZER(stack);
    int sum = 0;
    for (int i = 0; i < count; i++) {
        struct job *j = calloc(1, sizeof *j);
        if (!j)
            break;
        SLIST_INSERT_HEAD(&stack, j, stacked);
    }
    while (!SLIST_EMPTY(&stack)) {
        struct job *j = SLIST_FIRST(&stack);
        SLIST_REMOVE_HEAD(&stack, stacked);
        sum += j->id;
        free(j);
    }
    return sum;
}

void local_queue(const char *a, const char *b)
{
    struct job_queue q;
    TAILQ_INIT(&q);
    enqueue(&q, a);
    enqueue(&q, b);
    drain_queue(&q);
}

void wait_for(const int *id);

void local_job_is_linked_for_a_while(struct job_list *l)
{
    struct job waiter = { 0 };
    LIST_INSERT_HEAD(l, &waiter, listed);
    wait_for(&waiter.id);
    LIST_REMOVE(&waiter, listed);
}
