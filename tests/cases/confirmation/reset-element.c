// A helper that closes an element and resets it leaves no closed descriptor there.
#include <unistd.h>

static void close_end(int *ends, size_t which) {
    if (ends[which] == -1)
        return;
    close(ends[which]);
    ends[which] = -1;
}

static void close_only(const int *ends, size_t which) {
    close(ends[which]);
}

void closes_once(void) {
    int ends[2];
    if (pipe(ends))
        return;
    close_end(ends, 1);
    close_end(ends, 1);
    close_end(ends, 0);
}

void closes_twice(void) {
    int ends[2];
    if (pipe(ends))
        return;
    close_only(ends, 1);
    close_only(ends, 1); // expect: double-kill
    close_only(ends, 0);
}
