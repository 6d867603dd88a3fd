// PROTOCOL and DUALS: protocols that name each other, through aliases, loops and helpers.
#include <capstate.h>

enum payload { Name, Amount, Receipt };
typedef struct STATES(End, Send(what, next), Recv(what, next), Select(left, right), Branch(left, right))
    DUALS(Send, Recv) DUALS(Select, Branch) chan chan;

void put(chan *c, enum payload what) CAP(c, Send(what, ?next) -> ?next);
void get(chan *c, enum payload what) CAP(c, Recv(what, ?next) -> ?next);
void go_left(chan *c) CAP(c, Select(?left, _) -> ?left);
void go_right(chan *c) CAP(c, Select(_, ?right) -> ?right);
int went_left(chan *c) WHEN(return, CAP(c, Branch(?left, _) -> ?left))
                       WHEN(!return, CAP(c, Branch(_, ?right) -> ?right));
void hang_up(chan *c) CAP(c, End) KILL(c);
void chan_fork(chan *c, chan **peer) CAP(c, ?p) FRESH(*peer, Dual(?p));

PROTOCOL(chan, Menu, Select(Deposit, End));
PROTOCOL(chan, Deposit, Send(Amount, Recv(Receipt, Menu)));
PROTOCOL(chan, Customer, Send(Name, Menu));
PROTOCOL(chan, Bank, Dual(Customer));

chan *dial(void) FRESH(return, Customer);
chan *answer(void) FRESH(return, Bank);

void customer(int deposits) {
    chan *c = dial(), *alias = c;
    put(c, Name);
    for (int i = 0; i < deposits; i++) {
        go_left(alias);
        put(c, Amount);
        get(alias, Receipt);
    }
    go_right(c);
    hang_up(alias);
}

void bank(chan *c) CAP(c, Bank) KILL(c) {
    get(c, Name);
    while (went_left(c)) {
        get(c, Amount);
        put(c, Receipt);
    }
    hang_up(c);
}

void step_repeated_through_an_alias(void) {
    chan *c = dial(), *alias = c;
    put(c, Name);
    put(alias, Name); // expect: wrong-state
    go_right(c);
    hang_up(c);
}

void receipt_is_skipped_on_one_path(int hurry) {
    chan *c = dial();
    put(c, Name);
    go_left(c);
    put(c, Amount);
    if (!hurry)
        get(c, Receipt);
    go_right(c); // expect: wrong-state
    hang_up(c);
}

void name_is_sent_in_every_round(int deposits) {
    chan *c = dial();
    do {
        put(c, Name); // expect: wrong-state
        go_left(c);
        put(c, Amount);
        get(c, Receipt);
    } while (--deposits);
    go_right(c);
    hang_up(c);
}

void bank_speaks_first(void) {
    chan *c = answer();
    put(c, Name); // expect: wrong-state
    bank(c);
}

void bank_may_not_choose(void) {
    chan *c = answer();
    get(c, Name);
    go_right(c); // expect: wrong-state
    hang_up(c);
}

void dropped_half_way(void) {
    chan *c = dial(); // expect: leak
    put(c, Name);
}

static void deposit(chan *c) { go_left(c); put(c, Amount); get(c, Receipt); }
static void leave(chan *c) { go_right(c); hang_up(c); }
static int wants_more(chan *c) { return went_left(c); }
static void serve_one(chan *c) { get(c, Amount); put(c, Receipt); }

void helpers_step_the_protocol(int deposits) {
    chan *c = dial();
    put(c, Name);
    while (deposits--)
        deposit(c);
    leave(c);
}

void helpers_follow_the_choice(void) {
    chan *c = answer();
    get(c, Name);
    while (wants_more(c))
        serve_one(c);
    hang_up(c);
}

void helper_comes_too_early(void) {
    chan *c = dial();
    deposit(c); // expect: wrong-state
    leave(c);
}

void helper_on_the_wrong_branch(void) {
    chan *c = answer();
    get(c, Name);
    while (!wants_more(c))
        serve_one(c); // expect: wrong-state
    serve_one(c);
    while (wants_more(c))
        serve_one(c);
    hang_up(c);
}

void unfolded(chan *c) CAP(c, Send(Name, Select(Deposit, End))) KILL(c);
void twice_dual(chan *c) CAP(c, Dual(Dual(Customer))) KILL(c);
void dual_of_the_bank(chan *c) CAP(c, Dual(Bank)) KILL(c);

void equal_protocols_written_differently(void) {
    unfolded(dial());
    twice_dual(dial());
    dual_of_the_bank(dial());
    twice_dual(answer()); // expect: wrong-state
}

void dual_of_a_variable(void) {
    chan *c = dial(), *peer;
    chan_fork(c, &peer);
    bank(peer);
    unfolded(c);
}

void one_deposit(chan *c) CAP(c, Menu) { deposit(c); }

void half_a_deposit(chan *c) CAP(c, Menu) {
    go_left(c);
    put(c, Amount);
} // expect: contract
