/* Which results tell the caller that a lock is still held. */
#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

struct bin { pthread_mutex_t lock; int items; };

bool false_is_no_success(struct bin *b)
{
    pthread_mutex_lock(&b->lock); // expect: leak
    if (!b->items)
        return false;
    b->items--;
    pthread_mutex_unlock(&b->lock);
    return true;
}

static struct bin *find_and_lock(struct bin *bins, int count)
{
    for (int i = 0; i < count; i++) {
        pthread_mutex_lock(&bins[i].lock);
        if (bins[i].items)
            return &bins[i];
        pthread_mutex_unlock(&bins[i].lock);
    }
    return NULL;
}

int found_element_stays_locked(struct bin *bins, int count)
{
    struct bin *b = find_and_lock(bins, count); // expect: leak
    if (!b || b->items > 3)
        return -1;
    pthread_mutex_unlock(&b->lock);
    return 0;
}
