/* The argument of a thread is lost when the thread does not start, or freed by both sides. */
#include <pthread.h>
#include <stdlib.h>
#include <threads.h>

struct work { int id; };

static void *serve(void *argument)
{
    free(argument);
    return NULL;
}

int failed_start_loses_the_argument(void)
{
    pthread_t thread;
    struct work *w = calloc(1, sizeof *w); // expect: leak
    if (!w)
        return -1;
    if (pthread_create(&thread, NULL, serve, w) != 0)
        return -1;
    return pthread_detach(thread);
}

void both_sides_free(struct work *w)
{
    pthread_t thread;
    if (pthread_create(&thread, NULL, serve, w) != 0)
        return;
    pthread_join(thread, NULL);
    free(w); // expect: double-kill
}

int read_after_the_hand_over(struct work *w)
{
    pthread_t thread;
    if (pthread_create(&thread, NULL, serve, w) != 0)
        return -1;
    pthread_detach(thread);
    return w->id; // expect: use-after-kill
}

int c11_mutex_is_kept(mtx_t *guard, int *count)
{
    mtx_lock(guard); // expect: leak
    if (*count == 0)
        return -1;
    --*count;
    mtx_unlock(guard);
    return 0;
}
