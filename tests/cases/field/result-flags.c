/* One bit of a result says whether the callee has dropped the lock. */
#include <pthread.h>

enum { FULL = 1, UNLOCKED = 2 };
struct pool { pthread_mutex_t lock; int count; };

static int step(struct pool *p)
{
    int flags = 0;
    if (p->count > 3)
        flags |= FULL;
    if (p->count & 1) {
        pthread_mutex_unlock(&p->lock);
        flags |= UNLOCKED;
    }
    return flags;
}

void tests_that_bit(struct pool *p)
{
    pthread_mutex_lock(&p->lock);
    if (!(step(p) & UNLOCKED))
        pthread_mutex_unlock(&p->lock);
}

void tests_it_the_wrong_way_round(struct pool *p)
{
    pthread_mutex_lock(&p->lock);
    if (step(p) & UNLOCKED)
        pthread_mutex_unlock(&p->lock); // expect: wrong-state
}
