// Locks of every kind, and threads that take over their argument.
#include <capstate.h>
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <threads.h>

struct shared {
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    pthread_rwlock_t table;
    pthread_spinlock_t spin;
    mtx_t standard;
    int ready;
    int ticks CAP(spin, Locked);
};

int a_lock_that_failed_is_not_held(struct shared *s) {
    if (pthread_mutex_lock(&s->mutex) != 0)
        return -1;
    while (!s->ready)
        pthread_cond_wait(&s->changed, &s->mutex);
    return pthread_mutex_unlock(&s->mutex);
}

void waiting_needs_the_lock(struct shared *s) {
    pthread_mutex_lock(&s->mutex);
    pthread_mutex_unlock(&s->mutex);
    pthread_cond_wait(&s->changed, &s->mutex); // expect: wrong-state
}

void a_held_mutex_is_not_destroyed(struct shared *s) {
    pthread_mutex_lock(&s->mutex);
    pthread_mutex_destroy(&s->mutex); // expect: wrong-state
}

void a_destroyed_mutex_is_not_taken(struct shared *s) {
    pthread_mutex_destroy(&s->mutex);
    pthread_mutex_lock(&s->mutex); // expect: wrong-state
}

void a_destroyed_mutex_may_start_again(struct shared *s) {
    pthread_mutex_destroy(&s->mutex);
    pthread_mutex_init(&s->mutex, NULL);
    pthread_mutex_lock(&s->mutex);
    pthread_mutex_unlock(&s->mutex);
}

void read_locks_nest(struct shared *s) {
    pthread_rwlock_rdlock(&s->table);
    pthread_rwlock_rdlock(&s->table);
    pthread_rwlock_unlock(&s->table);
    pthread_rwlock_unlock(&s->table);
}

void a_read_lock_is_not_upgraded(struct shared *s) {
    pthread_rwlock_rdlock(&s->table);
    pthread_rwlock_wrlock(&s->table); // expect: wrong-state
    pthread_rwlock_unlock(&s->table);
}

void a_writer_takes_no_read_lock(struct shared *s) {
    pthread_rwlock_wrlock(&s->table);
    pthread_rwlock_rdlock(&s->table); // expect: wrong-state
    pthread_rwlock_unlock(&s->table);
}

int a_read_lock_is_owed(struct shared *s) {
    pthread_rwlock_rdlock(&s->table); // expect: leak
    if (!s->ready)
        return -1;
    pthread_rwlock_unlock(&s->table);
    return 0;
}

void either_mode_has_one_unlock(struct shared *s, int writes) {
    if (writes)
        pthread_rwlock_wrlock(&s->table);
    else
        pthread_rwlock_rdlock(&s->table);
    pthread_rwlock_unlock(&s->table);
}

int a_spin_lock_guards_its_member(struct shared *s) {
    pthread_spin_lock(&s->spin);
    s->ticks++;
    pthread_spin_unlock(&s->spin);
    return s->ticks; // expect: wrong-state
}

void a_standard_mutex(struct shared *s) {
    if (mtx_trylock(&s->standard) == thrd_success)
        s->ready = 1;
    mtx_unlock(&s->standard); // expect: wrong-state
}

static void *work(void *job) {
    free(job);
    return NULL;
}

int a_thread_takes_its_argument(pthread_t *thread) {
    void *job = malloc(1);
    int failed = pthread_create(thread, NULL, work, job);
    if (failed)
        free(job);
    return failed;
}

int a_thread_that_never_started_does_not(pthread_t *thread) {
    void *job = malloc(1); // expect: leak
    if (pthread_create(thread, NULL, work, job) != 0)
        return -1;
    return 0;
}

void thread_storage_takes_its_value(pthread_key_t key) { pthread_setspecific(key, malloc(1)); }

void only_the_usual_refusal_is_tested(struct shared *s, const struct timespec *deadline) {
    if (pthread_mutex_trylock(&s->mutex) != EBUSY)
        pthread_mutex_unlock(&s->mutex);
    if (pthread_mutex_timedlock(&s->mutex, deadline) != ETIMEDOUT)
        pthread_mutex_unlock(&s->mutex);
    if (pthread_rwlock_tryrdlock(&s->table) != EBUSY)
        pthread_rwlock_unlock(&s->table);
    if (pthread_spin_trylock(&s->spin) != EBUSY)
        pthread_spin_unlock(&s->spin);
}
