#include <pthread.h>
#include <stdlib.h>

void a_drop(void), a_lock(void), a_unlock(void);
char a_read(void);
static char *cache;
static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;

void b_fill(void) { cache = malloc(8); }

void each_file_has_its_own(void) {
    a_lock();
    pthread_mutex_lock(&guard);
    a_drop();
    free(cache);
    pthread_mutex_unlock(&guard);
    a_unlock();
}

char other_files_static_is_followed(void) {
    a_drop();
    return a_read(); // expect: use-after-kill
}
