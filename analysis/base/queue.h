// A priority queue of numbers: a binary heap.
#pragma once
#include "analysis/base/memory.h"

// A zeroed Queue is empty. Release it with free(queue.at).
typedef VEC(uint64_t) Queue;

void queue_push(Queue *queue, uint32_t priority, uint32_t item);
// Takes the item of the lowest priority, and the lowest of those.
uint32_t queue_pop(Queue *queue, uint32_t *priority);

static inline uint32_t queue_lowest(const Queue *queue) {
    return (uint32_t)(queue->at[0] >> 32);
}
