/* A count that is kept with atomics is followed like a plain one. */
#include <stdatomic.h>
#include <stdlib.h>

struct frame { int refs, width; };

static void frame_put(struct frame *f)
{
    if (__atomic_sub_fetch(&f->refs, 1, __ATOMIC_ACQ_REL) == 0)
        free(f);
}

int read_after_a_builtin_drops_the_last(void)
{
    struct frame *f = calloc(1, sizeof *f);
    if (!f)
        return -1;
    f->refs = 1;
    frame_put(f);
    return f->width; // expect: use-after-kill
}

struct packet { atomic_int refs; int size; };

static void packet_put(struct packet *p)
{
    if (atomic_fetch_sub(&p->refs, 1) == 1)
        free(p);
}

int read_after_the_second_of_two_puts(void)
{
    struct packet *p = calloc(1, sizeof *p);
    if (!p)
        return -1;
    atomic_init(&p->refs, 2);
    packet_put(p);
    int size = p->size;
    packet_put(p);
    return size + p->size; // expect: use-after-kill
}
