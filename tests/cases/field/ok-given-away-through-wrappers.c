/* A wrapper with a const parameter gives its argument away, and a helper initialises a lock only once. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static pthread_key_t key;

static void set_or_die(const void *value)
{
    if (pthread_setspecific(key, value))
        abort();
}

void name_is_kept_by_the_thread(const char *name)
{
    set_or_die(strdup(name));
}

void other_work(void);
int is_ready;
static pthread_mutex_t guard;

static void prepare(void)
{
    if (!is_ready) {
        is_ready = 1;
        pthread_mutex_init(&guard, NULL);
        other_work();
    }
}

void prepared_again_under_the_lock(void)
{
    prepare();
    pthread_mutex_lock(&guard);
    prepare();
    pthread_mutex_unlock(&guard);
}
