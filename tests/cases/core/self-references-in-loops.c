// options: --strict
// Pointers from a struct into itself change in nested loops. The loops settle well within the budget.
#include <stdlib.h>

struct code { unsigned char bits; unsigned short value; };

struct decoder {
    struct code *next, *lengths, *distances;
    unsigned mode, have;
    struct code codes[1444];
};

static struct code fixed[9];

void reset_after_each_table(struct decoder *s) {
    for (;;) {
        switch (s->mode) {
        case 0:
            s->mode = rand();
            s->next++;
            while (rand()) {
                s->lengths = fixed;
                s->next->bits = 1;
                while (rand())
                    s->codes[s->have++].bits = 0;
            }
            // fall through
        case 1:
            s->lengths = s->distances = s->next = s->codes;
            break;
        default:
            return;
        }
    }
}

int read_after_the_last_table(struct decoder *s) {
    while (s->mode == 0) {
        while (rand())
            s->have = s->lengths[s->have].bits;
        s->next = s->codes + s->have;
        s->lengths = s->next;
        s->mode = rand();
    }
    free(s);
    return s->have; // expect: use-after-kill
}
