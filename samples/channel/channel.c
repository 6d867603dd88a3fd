#include "channel.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

struct chan {
    int socket;
    adder *server;
};

static void put(int socket, int number) {
    if (write(socket, &number, sizeof number) != sizeof number)
        abort();
}

static int get(int socket) {
    int number;
    if (read(socket, &number, sizeof number) != sizeof number)
        abort();
    return number;
}

void chan_send(chan *c, int number) {
    put(c->socket, number);
}

int chan_recv(chan *c) {
    return get(c->socket);
}

void chan_more(chan *c) {
    put(c->socket, 1);
}

void chan_done(chan *c) {
    put(c->socket, 0);
}

int chan_has_more(chan *c) {
    return get(c->socket);
}

void chan_close(chan *c) {
    close(c->socket);
    free(c);
}

static chan *chan_new(int socket, adder *server) {
    chan *c = malloc(sizeof *c);
    if (!c)
        abort();
    *c = (chan){socket, server};
    return c;
}

static void *serve(void *end) {
    chan *c = end;
    c->server(c);
    return NULL;
}

chan *chan_connect(adder *server) {
    int sockets[2];
    pthread_t thread;
    if (socketpair(AF_UNIX, SOCK_SEQPACKET, 0, sockets) != 0)
        abort();
    if (pthread_create(&thread, NULL, serve, chan_new(sockets[0], server)) != 0)
        abort();
    pthread_detach(thread);
    return chan_new(sockets[1], NULL);
}
