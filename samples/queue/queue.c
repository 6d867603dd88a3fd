#include "queue.h"

#include <stdlib.h>

enum { ROOM = 3 };

struct queue {
    int items[ROOM];
    int first, count;
    bool sealed;
};

queue *queue_new(void) {
    queue *q = calloc(1, sizeof *q);
    if (!q)
        abort();
    return q;
}

bool queue_push(queue *q, int item) {
    if (q->sealed || q->count == ROOM)
        return false;
    q->items[(q->first + q->count++) % ROOM] = item;
    return true;
}

int queue_pop(queue *q) {
    int item = q->items[q->first];
    q->first = (q->first + 1) % ROOM;
    q->count--;
    return item;
}

bool queue_is_empty(const queue *q) {
    return q->count == 0;
}

void queue_seal(queue *q) {
    q->sealed = true;
}

void queue_free(queue *q) {
    free(q);
}
