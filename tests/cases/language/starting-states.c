// What state a lock is in before any call, and what freeing its holder does to it.
#include <capstate.h>
#include <pthread.h>
#include <stdlib.h>

typedef struct STATES(Free, Retired, Held) FINAL(Free | Retired) { int word; } latch;
void latch_init(latch *l) CAP(l, _ -> Free);
void latch_take(latch *l) CAP(l, Free -> Held);
void latch_give(latch *l) CAP(l, Held -> Free);

void zeroed_is_in_the_first_final_state(void) {
    latch l = {0};
    latch_take(&l);
    latch_give(&l);
}

void zeroed_is_not_held(void) {
    latch l = {0};
    latch_give(&l); // expect: wrong-state
}

struct shelf { int count; latch guard; };

void holder_is_freed_while_it_is_held(void) {
    struct shelf *s = malloc(sizeof *s);
    if (!s)
        return;
    latch_init(&s->guard);
    latch_take(&s->guard); // expect: leak
    free(s);
}

struct account { pthread_mutex_t lock; int balance CAP(lock, Locked); };

void later_lock_shows_that_it_was_not_held(struct account *a) {
    a->balance = 1; // expect: wrong-state
    pthread_mutex_lock(&a->lock);
    pthread_mutex_unlock(&a->lock);
}

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int total CAP(lock, Locked);

int main(void) {
    return total; // expect: wrong-state
}
