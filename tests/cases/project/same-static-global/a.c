#include <pthread.h>
#include <stdlib.h>

static char *cache;
static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;

void a_fill(void) { cache = malloc(8); }
void a_drop(void) { free(cache); }
char a_read(void) { return cache[0]; }
void a_lock(void) { pthread_mutex_lock(&guard); }
void a_unlock(void) { pthread_mutex_unlock(&guard); }
