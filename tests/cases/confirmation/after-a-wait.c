// Other threads run during a wait, so the code after a loop that waits is reached. Nothing else lets them in.
#include <pthread.h>
#include <stdlib.h>

struct task {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    int is_done;
};

void waits(struct task *task, char *text) {
    pthread_mutex_lock(&task->lock);
    task->is_done = 0;
    while (!task->is_done)
        pthread_cond_wait(&task->changed, &task->lock);
    pthread_mutex_unlock(&task->lock);
    free(text);
    free(text); // expect: double-kill
}

void does_not_wait(struct task *task, char *text) {
    task->is_done = 0;
    free(text);
    if (task->is_done)
        free(text);
}
