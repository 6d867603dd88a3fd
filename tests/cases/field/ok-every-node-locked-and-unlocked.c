/* A lock of many mutexes: a writer takes every thread's, and a reader only its own, which it may first create. */
#include <pthread.h>
#include <stdlib.h>

struct slot { struct slot *next; pthread_mutex_t mutex; };
struct table { struct slot *slots; pthread_key_t key; int version; };

static void lock_all(struct table *table)
{
    for (struct slot *slot = table->slots; slot; slot = slot->next)
        pthread_mutex_lock(&slot->mutex);
}

static void lock_own(struct table *table)
{
    struct slot *slot = pthread_getspecific(table->key);
    if (!slot) {
        slot = malloc(sizeof *slot);
        if (!slot)
            abort();
        pthread_mutex_init(&slot->mutex, NULL);
        slot->next = table->slots;
        table->slots = slot;
        pthread_setspecific(table->key, slot);
    }
    pthread_mutex_lock(&slot->mutex);
}

static void unlock(struct table *table)
{
    struct slot *own = pthread_getspecific(table->key);
    if (own) {
        pthread_mutex_unlock(&own->mutex);
        return;
    }
    for (struct slot *slot = table->slots; slot; slot = slot->next)
        pthread_mutex_unlock(&slot->mutex);
}

int write_twice(struct table *table)
{
    lock_all(table);
    table->version++;
    unlock(table);
    lock_all(table);
    unlock(table);
    return table->version;
}

int read_version(struct table *table)
{
    lock_own(table);
    int version = table->version;
    unlock(table);
    if (version)
        return version;
    lock_all(table);
    unlock(table);
    return 0;
}
