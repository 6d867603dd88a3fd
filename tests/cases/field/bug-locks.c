/* Locks that are kept, taken twice, released twice or used after their owner is gone. */
#include <pthread.h>
#include <stdlib.h>

struct queue { pthread_mutex_t guard; pthread_cond_t ready; int length, closed; };
static pthread_mutex_t table_guard = PTHREAD_MUTEX_INITIALIZER;
static int table[8];

int *failed_allocation_keeps_the_lock(void)
{
    pthread_mutex_lock(&table_guard); // expect: leak
    int *copy = malloc(sizeof *copy);
    if (!copy)
        return NULL;
    *copy = table[0]++;
    pthread_mutex_unlock(&table_guard);
    return copy;
}

int closed_queue_keeps_the_lock(struct queue *q)
{
    pthread_mutex_lock(&q->guard); // expect: leak
    while (!q->length) {
        if (q->closed)
            return -1;
        pthread_cond_wait(&q->ready, &q->guard);
    }
    pthread_mutex_unlock(&q->guard);
    return 0;
}

void lock_in_place_of_unlock(struct queue *q)
{
    pthread_mutex_lock(&q->guard);
    q->length++;
    pthread_mutex_lock(&q->guard); // expect: wrong-state
}

int unlocked_before_the_jump_and_at_the_label(struct queue *q)
{
    int status = 0;
    pthread_mutex_lock(&q->guard);
    if (q->closed) {
        pthread_mutex_unlock(&q->guard);
        status = -1;
        goto out;
    }
    q->length++;
out:
    pthread_mutex_unlock(&q->guard); // expect: wrong-state
    return status;
}

void continue_skips_the_unlock(struct queue *q)
{
    for (;;) {
        pthread_mutex_lock(&q->guard); // expect: wrong-state
        if (!q->length)
            continue;
        q->length--;
        pthread_mutex_unlock(&q->guard);
    }
}

void waits_without_the_lock(struct queue *q)
{
    pthread_mutex_lock(&q->guard);
    int empty = !q->length;
    pthread_mutex_unlock(&q->guard);
    if (empty)
        pthread_cond_wait(&q->ready, &q->guard); // expect: wrong-state
}

void locks_again_after_the_wait(struct queue *q)
{
    pthread_mutex_lock(&q->guard);
    pthread_cond_wait(&q->ready, &q->guard);
    pthread_mutex_lock(&q->guard); // expect: wrong-state
    pthread_mutex_unlock(&q->guard);
}

void destroyed_while_held(struct queue *q)
{
    pthread_mutex_lock(&q->guard);
    q->closed = 1;
    pthread_mutex_destroy(&q->guard); // expect: wrong-state
}

void unlocked_after_the_free(struct queue *q)
{
    pthread_mutex_t *guard = &q->guard;
    free(q);
    pthread_mutex_unlock(guard); // expect: use-after-kill
}

void result_of_trylock_is_ignored(void)
{
    pthread_mutex_trylock(&table_guard);
    table[1]++;
    pthread_mutex_unlock(&table_guard); // expect: wrong-state
}

static void table_bump(int i)
{
    pthread_mutex_lock(&table_guard);
    table[i]++;
    pthread_mutex_unlock(&table_guard);
}

void public_function_is_called_under_the_lock(void)
{
    pthread_mutex_lock(&table_guard);
    if (!table[2])
        table_bump(2); // expect: wrong-state
    pthread_mutex_unlock(&table_guard);
}

void read_lock_is_upgraded_in_place(pthread_rwlock_t *guard, int *cached)
{
    pthread_rwlock_rdlock(guard);
    if (!*cached) {
        pthread_rwlock_wrlock(guard); // expect: wrong-state
        *cached = 1;
    }
    pthread_rwlock_unlock(guard);
}

int miss_keeps_the_read_lock(pthread_rwlock_t *guard, const int *cached)
{
    pthread_rwlock_rdlock(guard); // expect: leak
    if (!*cached)
        return -1;
    pthread_rwlock_unlock(guard);
    return 0;
}

void spin_lock_is_kept(pthread_spinlock_t *guard, int *count)
{
    pthread_spin_lock(guard); // expect: leak
    if (++*count > 9)
        return;
    pthread_spin_unlock(guard);
}

struct stop { pthread_mutex_t guard; int id; struct stop *next; };

int end_of_the_walk_keeps_the_lock(struct stop *here, int id)
{
    pthread_mutex_lock(&here->guard); // expect: leak
    if (here->id != id) {
        struct stop *ahead = here->next;
        if (!ahead)
            return -1;
        pthread_mutex_lock(&ahead->guard);
        pthread_mutex_unlock(&here->guard);
        here = ahead;
    }
    pthread_mutex_unlock(&here->guard);
    return 0;
}
