#include <stdio.h>

#include "queue.h"

int main(void) {
    queue *q = queue_new();
    for (int job = 1; job <= 4; job++)
        if (!queue_push(q, job))
            printf("refused %d\n", job);
    queue_seal(q);
    while (!queue_is_empty(q))
        printf("ran %d\n", queue_pop(q));
    queue_free(q);
    return 0;
}
