// A callee's branch is certain only if the caller sets or tests what decides it.
#include <stdlib.h>

struct frame {
    struct frame *outer;
    char *inner;
    int depth;
};

static char *make_child(struct frame *frame) {
    char *child = malloc(8);
    if (frame->depth > 0)
        frame->inner = child;
    return child;
}

void neither_set_nor_tested(struct frame *frame) {
    char *child = make_child(frame); // possible: leak
    if (child)
        child[0] = 0;
}

void set(struct frame *frame) {
    frame->depth = 0;
    char *child = make_child(frame); // expect: leak
    if (child)
        child[0] = 0;
}

void ruled_out(struct frame *frame) {
    if (frame->depth < 1)
        return;
    char *child = make_child(frame);
    if (child)
        child[0] = 0;
}

static char *link_child(struct frame *frame) {
    char *child = malloc(8);
    if (frame->outer)
        frame->outer->inner = child;
    return child;
}

void has_no_outer_frame(struct frame *frame) {
    frame->outer = NULL;
    link_child(frame); // expect: leak
}
