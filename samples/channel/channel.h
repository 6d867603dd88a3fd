// A channel of numbers between two threads. Its state is the rest of the conversation.
#pragma once
#include <capstate.h>

typedef struct STATES(End, Send(next), Recv(next), Select(more, done), Branch(more, done))
    DUALS(Send, Recv) DUALS(Select, Branch) chan chan;

void chan_send(chan *c, int number) CAP(c, Send(?next) -> ?next);
int chan_recv(chan *c) CAP(c, Recv(?next) -> ?next);
void chan_more(chan *c) CAP(c, Select(?more, _) -> ?more);
void chan_done(chan *c) CAP(c, Select(_, ?done) -> ?done);
int chan_has_more(chan *c) WHEN(return, CAP(c, Branch(?more, _) -> ?more))
                           WHEN(!return, CAP(c, Branch(_, ?done) -> ?done));
void chan_close(chan *c) CAP(c, End) KILL(c);

// The server takes numbers for as long as the client has more, then sends their sum.
PROTOCOL(chan, Adder, Branch(Recv(Adder), Send(End)));

// Starts 'server' on a thread of its own, and returns the client's end.
typedef void adder(chan *c) CAP(c, Adder) KILL(c);
chan *chan_connect(adder *server) FRESH(return, Dual(Adder));
