// A bounded queue. Whether it holds anything and whether it still accepts are independent.
#pragma once
#include <capstate.h>
#include <stdbool.h>

typedef struct STATES(Empty, Filled) STATES(Accepting, Sealed) queue queue;

queue *queue_new(void) FRESH(return, Empty, Accepting);
// Fails when the queue is full.
bool queue_push(queue *q, int item) CAP(q, Accepting) WHEN(return, CAP(q, _ -> Filled));
int queue_pop(queue *q) CAP(q, Filled -> Empty | Filled);
bool queue_is_empty(const queue *q) WHEN(return, IS(q, Empty)) WHEN(!return, IS(q, Filled));
void queue_seal(queue *q) CAP(q, Accepting -> Sealed);
void queue_free(queue *q) CAP(q, Empty) CAP(q, Sealed) KILL(q);
