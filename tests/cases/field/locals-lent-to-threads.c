/* A local that a thread is given must last until that thread is done with it. */
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <unistd.h>

struct start { int number; sem_t copied; };
struct service { pthread_t thread; };

static void *run(void *argument)
{
    printf("%d\n", ((struct start *)argument)->number);
    return NULL;
}

int detached(int number)
{
    struct start s = { .number = number };
    pthread_t thread;
    if (pthread_create(&thread, NULL, run, &s) != 0) // expect: escape
        return -1;
    pthread_detach(thread);
    return 0;
}

void detached_by_an_attribute(int number)
{
    struct start s = { .number = number };
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_create(&thread, &attributes, run, &s); // expect: escape
    pthread_attr_destroy(&attributes);
    puts("started");
}

int joined_by_a_later_call(struct service *service, int number)
{
    struct start s = { .number = number };
    return pthread_create(&service->thread, NULL, run, &s); // expect: escape
}

void declared_in_the_loop(void)
{
    pthread_t threads[4];
    for (int i = 0; i < 4; i++) {
        struct start s = { .number = i };
        pthread_create(&threads[i], NULL, run, &s); // expect: escape
    }
    for (int i = 0; i < 4; i++)
        pthread_join(threads[i], NULL);
}

void joined(int number, int in_background)
{
    struct start s = { .number = number };
    pthread_t thread;
    if (in_background && pthread_create(&thread, NULL, run, &s))
        return;
    puts("working");
    if (in_background)
        pthread_join(thread, NULL);
}

void declared_before_the_loop(int count)
{
    pthread_t threads[4];
    struct start each[4];
    int started = 0;
    while (started < count && pthread_create(&threads[started], NULL, run, &each[started]) == 0)
        started++;
    while (started > 0)
        pthread_join(threads[--started], NULL);
}

void waits_until_it_is_copied(int number)
{
    struct start s = { .number = number };
    pthread_t thread;
    sem_init(&s.copied, 0, 0);
    if (pthread_create(&thread, NULL, run, &s) == 0)
        sem_wait(&s.copied);
}

static sem_t ready;
static volatile int is_ready;

static void await_ready(void) { sem_wait(&ready); }

void waits_in_other_ways(int way, int pipe_end)
{
    struct start s = { .number = way };
    pthread_t thread;
    char byte;
    pthread_create(&thread, NULL, run, &s);
    if (way == 0)
        sem_wait(&ready);
    else if (way == 1)
        await_ready();
    else if (way == 2)
        (void)!read(pipe_end, &byte, 1);
    else
        while (!is_ready) {}
}

int main(void)
{
    struct start s = { .number = 1 };
    pthread_t thread;
    pthread_create(&thread, NULL, run, &s);
    return 0;
}
