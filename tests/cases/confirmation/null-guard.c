// A callee's guard against NULL is no sign that its caller passes one.
#include <stdio.h>
#include <stdlib.h>

struct queue {
    char *item;
};

static void push(struct queue *queue, char *item) {
    if (!queue)
        return;
    queue->item = item;
}

static void consume(FILE *out, char *text) {
    if (!out)
        return;
    fputs(text, out);
    free(text);
}

void to_the_callers_stream(FILE *out) {
    consume(out, calloc(1, 8)); // possible: leak
}

void to_the_callers_queue(struct queue *queue) {
    push(queue, malloc(8));
}

void to_no_queue(void) {
    push(NULL, malloc(8)); // expect: leak
}

void to_a_queue_in_use(struct queue *queue) {
    queue->item = NULL;
    push(queue, malloc(8));
}
