#include "analysis/program/data/workers.h"

#include <stdatomic.h>
#include <stdlib.h>

// Only the pages that are touched cost memory.
#define STACK_SIZE ((size_t)64 << 20)

typedef struct {
    pthread_t id;
    Worker *worker;
    void (*work)(Worker *worker, void *context);
    void *context;
} Thread;

static void *thread_main(void *argument) {
    Thread *thread = argument;
    thread->work(thread->worker, thread->context);
    return NULL;
}

// Each call of 'work' goes on until nothing is left, so any number of threads will do.
void workers_run(Program *program, void (*work)(Worker *worker, void *context), void *context) {
    Thread *threads = memory_zeroed(program->worker_count, sizeof *threads);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    uint32_t started = 0;
    for (; started < program->options.jobs; started++) {
        Thread *thread = &threads[started];
        *thread = (Thread){.worker = &program->workers[started], .work = work, .context = context};
        if (pthread_create(&thread->id, &attributes, thread_main, thread) != 0)
            break;
    }
    pthread_attr_destroy(&attributes);
    if (!started)
        work(&program->workers[0], context);
    for (uint32_t i = 0; i < started; i++)
        pthread_join(threads[i].id, NULL);
    free(threads);
}

typedef struct {
    void (*work)(Program *program, Unit *unit);
    atomic_uint next;
} UnitLoop;

static void loop_over_units(Worker *worker, void *context) {
    UnitLoop *loop = context;
    Program *program = worker->program;
    for (uint32_t i; (i = atomic_fetch_add(&loop->next, 1)) < program->units.count;)
        loop->work(program, program->units.at[i]);
}

void workers_for_units(Program *program, void (*work)(Program *program, Unit *unit)) {
    UnitLoop loop = {.work = work};
    if (program->worker_count == 1 || program->units.count == 1)
        loop_over_units(&program->workers[0], &loop);
    else
        workers_run(program, loop_over_units, &loop);
}
