/* Mutexes that are recursive behind wrappers, assigned anew, or locked without a look at the result. */
#include <pthread.h>
#include <stdlib.h>

struct guard { pthread_mutex_t mutex; };
static struct guard registry;

static void guard_init(struct guard *g, int type)
{
    pthread_mutexattr_t kind;
    pthread_mutexattr_init(&kind);
    pthread_mutexattr_settype(&kind, type);
    pthread_mutex_init(&g->mutex, &kind);
    pthread_mutexattr_destroy(&kind);
}

static void guard_enter(struct guard *g)
{
    if (pthread_mutex_lock(&g->mutex))
        abort();
}

static void guard_leave(struct guard *g)
{
    if (pthread_mutex_unlock(&g->mutex))
        abort();
}

void registry_init(void) { guard_init(&registry, PTHREAD_MUTEX_RECURSIVE); }

void registry_add(void)
{
    guard_enter(&registry);
    guard_leave(&registry);
}

void recursive_mutex_is_entered_twice(void)
{
    guard_enter(&registry);
    registry_add();
    guard_leave(&registry);
}

void initialiser_revives_a_destroyed_mutex(pthread_mutex_t *mutex)
{
    pthread_mutex_destroy(mutex);
    *mutex = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(mutex);
    pthread_mutex_unlock(mutex);
}

void result_is_stored_but_never_tested(pthread_mutex_t *mutex)
{
    int error = pthread_mutex_lock(mutex);
    (void)error;
    pthread_mutex_unlock(mutex);
}
