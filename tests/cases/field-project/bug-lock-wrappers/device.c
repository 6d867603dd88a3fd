#include <pthread.h>
#include <stdlib.h>
#include "device.h"

static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;

void device_lock(void)
{
    if (pthread_mutex_lock(&guard) != 0)
        abort();
}

void device_unlock(void) { pthread_mutex_unlock(&guard); }
int device_try_lock(void) { return pthread_mutex_trylock(&guard) == 0; }
int device_ready(void) { return rand() & 1; }
