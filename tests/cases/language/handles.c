// Integer handles with dependencies, owners and terms.
#include <capstate.h>

typedef unsigned STATES(Idle, InTransaction) connection;
typedef unsigned STATES(Fresh, Bound) statement;

connection connect_to(const char *name) FRESH(return, Idle);
void begin(connection c) CAP(c, Idle -> InTransaction);
void commit(connection c) CAP(c, InTransaction -> Idle);
void disconnect(connection c) CAP(c, Idle) KILL(c);
void prepare(connection c, statement *out) FRESH(*out, Fresh) REACHES(*out, c);
void bind_value(statement s, int value) CAP(s, _ -> Bound);
void execute(connection c, statement s) CAP(c, InTransaction) FROM(s, c) CAP(s, Bound -> Fresh);
void finalise(statement s) KILL(s);
void copy_between(connection from, connection to) SEPARATE(from, to);
void unknown(connection c);

static void insert(connection c, statement s, int value) { bind_value(s, value); execute(c, s); }

void in_order(int rows) {
    connection c = connect_to("a");
    statement s;
    prepare(c, &s);
    begin(c);
    for (int i = 0; i < rows; i++)
        insert(c, s, i);
    commit(c);
    finalise(s);
    disconnect(c);
}

void bound_only_once(connection c, int rows) {
    statement s;
    prepare(c, &s);
    bind_value(s, 0);
    for (int i = 0; i < rows; i++)
        execute(c, s); // expect: wrong-state
    finalise(s);
}

void other_connection(connection a, connection b) {
    statement s;
    prepare(a, &s);
    insert(b, s, 1); // expect: wrong-owner
    finalise(s);
}

void statement_outlives_the_connection(connection c) {
    statement s;
    prepare(c, &s);
    disconnect(c);
    bind_value(s, 1); // expect: use-after-kill
    finalise(s);
}

void same_number(connection c) {
    connection copy = c;
    copy_between(c, copy); // expect: overlap
}

int comparing_is_a_mention(connection a, connection b) {
    disconnect(a);
    return a == b;
}

void handed_to_an_unknown_function(void) { unknown(connect_to("a")); }
