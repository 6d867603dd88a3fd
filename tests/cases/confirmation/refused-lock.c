// A default mutex does not refuse a lock, whereas a try-lock does.
#include <pthread.h>
#include <stdio.h>

static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;

void logs_a_refusal(void) {
    pthread_mutex_lock(&guard);
    pthread_mutex_unlock(&guard);
    if (pthread_mutex_lock(&guard))
        perror("lock");
    pthread_mutex_unlock(&guard); // possible: wrong-state
}

void logs_a_busy_lock(void) {
    pthread_mutex_lock(&guard);
    pthread_mutex_unlock(&guard);
    if (pthread_mutex_trylock(&guard))
        perror("lock");
    pthread_mutex_unlock(&guard); // expect: wrong-state
}
