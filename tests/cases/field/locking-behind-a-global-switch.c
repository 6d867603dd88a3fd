/* Locks are taken only in a threaded run, and no call between a lock and its unlock changes that. */
#include <pthread.h>

int single_threaded;
struct cache { pthread_mutex_t lock; int size; };
int refill(struct cache *cache);

static int lock(pthread_mutex_t *l) { return single_threaded ? 0 : pthread_mutex_lock(l); }
static int unlock(pthread_mutex_t *l) { return single_threaded ? 0 : pthread_mutex_unlock(l); }

static int refill_and_count(struct cache *cache)
{
    if (cache->size > 3)
        return refill(0);
    return cache->size;
}

int balanced(struct cache *cache)
{
    lock(&cache->lock);
    int count = refill_and_count(cache);
    unlock(&cache->lock);
    return count;
}

int returns_early(struct cache *cache)
{
    lock(&cache->lock); // expect: leak
    if (!cache->size)
        return -1;
    int count = refill_and_count(cache);
    unlock(&cache->lock);
    return count;
}
