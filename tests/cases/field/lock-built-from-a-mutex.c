/* Whether the release unlocks the mutex hangs on a count that is kept for each thread. */
#include <pthread.h>

struct gate { int id; pthread_mutex_t mutex; };
int *depth_of_this_thread(int id);

static void gate_write(struct gate *gate)
{
    *depth_of_this_thread(gate->id) = -1;
    pthread_mutex_lock(&gate->mutex);
}

static void gate_read(struct gate *gate) { ++*depth_of_this_thread(gate->id); }

static void gate_leave(struct gate *gate)
{
    int *depth = depth_of_this_thread(gate->id);
    if (*depth == -1) {
        pthread_mutex_unlock(&gate->mutex);
        *depth = 0;
    } else {
        --*depth;
    }
}

void write_then_read(struct gate *gate)
{
    gate_write(gate);
    gate_leave(gate);
    gate_read(gate);
    gate_leave(gate);
    gate_write(gate);
    gate_leave(gate);
}

void write_twice(struct gate *gate)
{
    gate_write(gate);
    gate_write(gate); // expect: wrong-state
    gate_leave(gate);
}
