#include "analysis/base/queue.h"

void queue_push(Queue *queue, uint32_t priority, uint32_t item) {
    uint64_t entry = (uint64_t)priority << 32 | item;
    VEC_PUSH(*queue, entry);
    uint32_t at = queue->count - 1;
    for (; at && queue->at[(at - 1) / 2] > entry; at = (at - 1) / 2)
        queue->at[at] = queue->at[(at - 1) / 2];
    queue->at[at] = entry;
}

uint32_t queue_pop(Queue *queue, uint32_t *priority) {
    uint64_t top = queue->at[0], last = queue->at[--queue->count];
    uint32_t at = 0;
    for (uint32_t child = 1; child < queue->count; at = child, child = 2 * at + 1) {
        child += child + 1 < queue->count && queue->at[child + 1] < queue->at[child];
        if (last <= queue->at[child])
            break;
        queue->at[at] = queue->at[child];
    }
    queue->at[at] = last;
    *priority = (uint32_t)(top >> 32);
    return (uint32_t)top;
}
