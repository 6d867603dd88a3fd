/* Threads that take over, borrow or hand back their argument. */
#include <pthread.h>
#include <stdlib.h>
#include <threads.h>
#include <unistd.h>

struct work { int fd, result; };

static void *serve(void *argument)
{
    struct work *w = argument;
    close(w->fd);
    free(w);
    return NULL;
}

static void *compute(void *argument)
{
    ((struct work *)argument)->result = 1;
    return argument;
}

static int consume(void *argument) { free(argument); return 0; }

int thread_takes_over(int fd)
{
    pthread_t thread;
    struct work *w = malloc(sizeof *w);
    if (!w)
        return -1;
    w->fd = fd;
    if (pthread_create(&thread, NULL, serve, w) != 0) {
        free(w);
        return -1;
    }
    return pthread_detach(thread);
}

int thread_borrows_until_the_join(void)
{
    pthread_t thread;
    struct work *w = calloc(1, sizeof *w);
    if (!w)
        return -1;
    if (pthread_create(&thread, NULL, compute, w) == 0)
        pthread_join(thread, NULL);
    int result = w->result;
    free(w);
    return result;
}

int threads_borrow_locals(void)
{
    pthread_t threads[4];
    struct work work[4] = { 0 };
    int started = 0;
    while (started < 4 && pthread_create(&threads[started], NULL, compute, &work[started]) == 0)
        started++;
    for (int i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    return work[0].result;
}

void thread_hands_it_back(void)
{
    pthread_t thread;
    void *back, *w = calloc(1, sizeof(struct work));
    if (!w || pthread_create(&thread, NULL, compute, w) != 0)
        abort();
    pthread_join(thread, &back);
    free(back);
}

void c11_thread_takes_over(void)
{
    thrd_t thread;
    void *w = malloc(8);
    if (thrd_create(&thread, consume, w) == thrd_success)
        thrd_detach(thread);
    else
        free(w);
}

void *cleanup_handler_releases(void *unused)
{
    char *room = malloc(8);
    pthread_cleanup_push(free, room);
    pause();
    pthread_cleanup_pop(1);
    return unused;
}
