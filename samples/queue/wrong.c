#include <stdio.h>

#include "queue.h"

// One job was refused, so the queue holds fewer than were offered.
int main(void) {
    queue *q = queue_new();
    for (int job = 1; job <= 4; job++)
        if (!queue_push(q, job))
            printf("refused %d\n", job);
    queue_seal(q);
    for (int job = 1; job <= 4; job++)
        printf("ran %d\n", queue_pop(q)); // expect: wrong-state
    queue_free(q);
    return 0;
}
