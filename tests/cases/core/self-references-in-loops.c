// Pointers from a struct into itself change in nested loops. The check ends, and goes on past them.
#include <stdlib.h>

struct code { unsigned char bits; unsigned short value; };

struct decoder {
    struct code *next, *lengths, *distances;
    unsigned mode, have;
    struct code codes[1444];
};

int next_symbol(void);

static void build_table(struct code **next, unsigned count) {
    struct code *at = *next;
    while (count--)
        at++->bits = 1;
    *next = at;
}

static void decode(struct decoder *s) {
    while (next_symbol()) {
        s->next = s->codes;
        s->lengths = s->next;
        while (next_symbol()) {
            switch (s->mode) {
            case 0:
                build_table(&s->next, s->have);
                s->distances = s->next;
                break;
            case 1:
                for (unsigned i = 0; i < s->have; i++)
                    s->next++->value = s->lengths[i].value;
                break;
            case 2:
                s->lengths = s->distances + 1;
                s->distances = s->next++;
                break;
            default:
                s->lengths = s->distances = s->next = s->codes;
            }
            s->mode = next_symbol();
        }
    }
}

int read_after_decoding(struct decoder *s) {
    decode(s);
    free(s);
    return s->have; // expect: use-after-kill
}

int table_dies_with_its_decoder(void) {
    struct decoder *s = calloc(1, sizeof *s);
    if (!s)
        return -1;
    s->next = s->codes;
    while (next_symbol()) {
        s->lengths = s->next;
        while (next_symbol()) {
            s->distances = s->next++;
            if (next_symbol())
                s->next = s->codes;
        }
    }
    s->next = s->codes;
    struct code *table = s->next;
    free(s);
    return table->bits; // expect: use-after-kill
}
