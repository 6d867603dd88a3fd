#include <stdio.h>

#include "channel.h"

static void add_up(chan *c) {
    int sum = 0;
    while (chan_has_more(c))
        sum += chan_recv(c);
    chan_send(c, sum);
    chan_close(c);
}

int main(void) {
    chan *c = chan_connect(add_up);
    for (int n = 1; n <= 10; n++) {
        chan_more(c);
        chan_send(c, n);
    }
    chan_done(c);
    printf("sum %d\n", chan_recv(c));
    chan_close(c);
    return 0;
}
