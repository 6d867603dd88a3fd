/* The usual mistakes with the lists of sys/queue.h. */
#include <stdlib.h>
#include <sys/queue.h>

struct job { int id; TAILQ_ENTRY(job) queued; SLIST_ENTRY(job) stacked; };
TAILQ_HEAD(job_queue, job);
SLIST_HEAD(job_stack, job);

void freed_inside_foreach(struct job_queue *q, int id)
{
    struct job *j;
    TAILQ_FOREACH(j, q, queued) { // expect: use-after-kill
        if (j->id == id) {
            TAILQ_REMOVE(q, j, queued);
            free(j);
        }
    }
}

void freed_before_it_is_unlinked(struct job_stack *s)
{
    struct job *j = SLIST_FIRST(s);
    if (!j)
        return;
    free(j);
    SLIST_REMOVE_HEAD(s, stacked); // expect: use-after-kill
}

int refused_before_it_is_linked(struct job_queue *q, int id)
{
    struct job *j = malloc(sizeof *j), *other; // expect: leak
    if (!j)
        return -1;
    j->id = id;
    TAILQ_FOREACH(other, q, queued)
        if (other->id == id)
            return -1;
    TAILQ_INSERT_TAIL(q, j, queued);
    return 0;
}

int local_head_goes_out_of_scope(int id)
{
    struct job_queue q = TAILQ_HEAD_INITIALIZER(q);
    struct job *j = malloc(sizeof *j); // expect: leak
    if (!j)
        return -1;
    j->id = id;
    TAILQ_INSERT_TAIL(&q, j, queued);
    return TAILQ_FIRST(&q)->id;
}

int freed_but_left_in_the_list(struct job_stack *s)
{
    struct job *j = calloc(1, sizeof *j);
    if (!j)
        return -1;
    SLIST_INSERT_HEAD(s, j, stacked);
    free(j);
    return SLIST_FIRST(s)->id; // expect: use-after-kill
}
