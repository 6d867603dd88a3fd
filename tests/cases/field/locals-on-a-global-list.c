/* Each level of a recursion links a local into a global list, and unlinks it before it returns. */
#include <string.h>

static struct frame { struct frame *outer, *inner; int *digits; } *top;

static void enter(struct frame *frame, int *digits)
{
    memset(frame, 0, sizeof *frame);
    frame->digits = digits;
    if (top)
        top->inner = frame;
    frame->outer = top;
    top = frame;
}

static void leave(void)
{
    top = top->outer;
    if (top)
        top->inner = NULL;
}

int depth_of(int *digits)
{
    struct frame frame;
    enter(&frame, digits);
    int depth = *digits ? depth_of(digits + 1) : 0;
    leave();
    return depth;
}

void still_linked_from_the_outer_frame(int *digits)
{
    struct frame frame;
    enter(&frame, digits); // expect: escape
    top = frame.outer;
}

int returns_early(int *digits)
{
    struct frame frame;
    enter(&frame, digits); // expect: escape
    if (!*digits)
        return 0;
    leave();
    return 1;
}
