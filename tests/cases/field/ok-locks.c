/* Condition variables, recursive and read-write locks, back-off, and locks that cross functions. */
#define _GNU_SOURCE
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

struct queue { pthread_mutex_t guard; pthread_cond_t ready; int length, closed, threaded; };
void work(void);

int waits_in_a_loop(struct queue *q, const struct timespec *until)
{
    int status = 0;
    pthread_mutex_lock(&q->guard);
    while (!q->length && status != ETIMEDOUT)
        status = until ? pthread_cond_timedwait(&q->ready, &q->guard, until) : pthread_cond_wait(&q->ready, &q->guard);
    pthread_mutex_unlock(&q->guard);
    pthread_cond_signal(&q->ready);
    return status;
}

void drops_the_lock_around_the_work(struct queue *q)
{
    pthread_mutex_lock(&q->guard);
    while (!q->closed) {
        pthread_mutex_unlock(&q->guard);
        work();
        pthread_mutex_lock(&q->guard);
    }
    pthread_mutex_unlock(&q->guard);
}

static void yield_the_lock(struct queue *q)
{
    pthread_mutex_unlock(&q->guard);
    work();
    pthread_mutex_lock(&q->guard);
}

static int take_and_unlock(struct queue *q)
{
    int length = q->length--;
    pthread_mutex_unlock(&q->guard);
    return length;
}

int helpers_start_with_the_lock(struct queue *q)
{
    pthread_mutex_lock(&q->guard);
    while (!q->length)
        yield_the_lock(q);
    return take_and_unlock(q);
}

static void enter(struct queue *q) { if (q->threaded) pthread_mutex_lock(&q->guard); }
static void leave(struct queue *q) { if (q->threaded) pthread_mutex_unlock(&q->guard); }

void locks_only_when_threaded(struct queue *q)
{
    enter(q);
    q->length++;
    leave(q);
}

void optional_mutex(pthread_mutex_t *guard, int *count)
{
    if (guard)
        pthread_mutex_lock(guard);
    ++*count;
    if (guard)
        pthread_mutex_unlock(guard);
}

void locks_in_address_order(struct queue *a, struct queue *b)
{
    pthread_mutex_lock(a < b ? &a->guard : &b->guard);
    if (a != b)
        pthread_mutex_lock(a < b ? &b->guard : &a->guard);
    a->length += b->length;
    pthread_mutex_unlock(&a->guard);
    if (a != b)
        pthread_mutex_unlock(&b->guard);
}

void backs_off(struct queue *a, struct queue *b)
{
    for (;;) {
        pthread_mutex_lock(&a->guard);
        if (pthread_mutex_trylock(&b->guard) == 0)
            break;
        pthread_mutex_unlock(&a->guard);
    }
    pthread_mutex_unlock(&b->guard);
    pthread_mutex_unlock(&a->guard);
}

void tries_then_blocks(struct queue *q, int *contended)
{
    if (pthread_mutex_trylock(&q->guard) != 0) {
        ++*contended;
        pthread_mutex_lock(&q->guard);
    }
    pthread_mutex_unlock(&q->guard);
}

void one_stripe(struct queue *stripes, unsigned hash)
{
    pthread_mutex_lock(&stripes[hash % 16].guard);
    stripes[hash % 16].length++;
    pthread_mutex_unlock(&stripes[hash % 16].guard);
}

void every_stripe(struct queue *stripes, int count)
{
    for (int i = 0; i < count; i++)
        pthread_mutex_lock(&stripes[i].guard);
    for (int i = count; i-- > 0;)
        pthread_mutex_unlock(&stripes[i].guard);
}

static pthread_mutex_t nested = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;

void recursive_by_its_initialiser(void)
{
    pthread_mutex_lock(&nested);
    pthread_mutex_lock(&nested);
    pthread_mutex_unlock(&nested);
    pthread_mutex_unlock(&nested);
}

struct registry { pthread_mutex_t guard; int count; };

void registry_init(struct registry *r)
{
    pthread_mutexattr_t kind;
    pthread_mutexattr_init(&kind);
    pthread_mutexattr_settype(&kind, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&r->guard, &kind);
    pthread_mutexattr_destroy(&kind);
}

static void registry_add(struct registry *r)
{
    pthread_mutex_lock(&r->guard);
    r->count++;
    pthread_mutex_unlock(&r->guard);
}

void recursive_by_its_attribute(struct registry *r)
{
    pthread_mutex_lock(&r->guard);
    registry_add(r);
    pthread_mutex_unlock(&r->guard);
}

int reads_then_upgrades(pthread_rwlock_t *guard, int *cached)
{
    pthread_rwlock_rdlock(guard);
    if (!*cached) {
        pthread_rwlock_unlock(guard);
        pthread_rwlock_wrlock(guard);
        *cached = 1;
    }
    int seen = *cached;
    pthread_rwlock_unlock(guard);
    return seen;
}

void read_lock_may_be_taken_twice(pthread_rwlock_t *guard)
{
    pthread_rwlock_rdlock(guard);
    pthread_rwlock_rdlock(guard);
    pthread_rwlock_unlock(guard);
    pthread_rwlock_unlock(guard);
}

void whole_life_of_a_mutex(void)
{
    struct queue *q = malloc(sizeof *q);
    if (!q)
        return;
    if (pthread_mutex_init(&q->guard, NULL) != 0) {
        free(q);
        return;
    }
    pthread_mutex_lock(&q->guard);
    pthread_mutex_unlock(&q->guard);
    pthread_mutex_destroy(&q->guard);
    free(q);
}
