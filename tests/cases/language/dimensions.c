// A clause touches only the dimension that it names.
#include <capstate.h>

typedef struct STATES(Reading, ReadShut) STATES(Writing, WriteShut) STATES(Plain, Secure) conn conn;

conn *conn_new(void) FRESH(return, Reading, Writing, Plain);
void conn_read(conn *c) CAP(c, Reading);
void conn_write(conn *c) CAP(c, Writing);
void conn_password(conn *c) CAP(c, Writing) CAP(c, Secure);
void conn_secure(conn *c) CAP(c, Plain -> Secure);
void conn_shut_read(conn *c) CAP(c, Reading -> ReadShut);
void conn_shut_write(conn *c) CAP(c, Writing -> WriteShut);
void conn_close(conn *c) CAP(c, ReadShut) CAP(c, WriteShut) KILL(c);
void conn_abort(conn *c) KILL(c);

void half_closed_through_an_alias(void) {
    conn *c = conn_new(), *alias = c;
    conn_shut_write(alias);
    conn_read(c);
    conn_secure(c);
    conn_write(c); // expect: wrong-state
    conn_abort(c);
}

void both_dimensions_wrong_is_one_report(void) {
    conn *c = conn_new();
    conn_close(c); // expect: wrong-state
}

void loop_leaves_other_dimensions(int rounds) {
    conn *c = conn_new();
    int secure = 0;
    while (rounds--) {
        if (!secure) {
            conn_secure(c);
            secure = 1;
        }
        conn_password(c);
    }
    conn_shut_read(c);
    conn_shut_write(c);
    conn_close(c);
}

void loop_repeats_a_transition(int rounds) {
    conn *c = conn_new();
    while (rounds--)
        conn_secure(c); // expect: wrong-state
    conn_abort(c);
}

static void send_request(conn *c) { conn_write(c); conn_shut_write(c); }
static void read_reply(conn *c) { conn_read(c); conn_shut_read(c); }
static void log_in(conn *c) { conn_password(c); }

void helpers_in_either_order(int reply_first) {
    conn *c = conn_new();
    conn_secure(c);
    if (reply_first) {
        read_reply(c);
        log_in(c);
        send_request(c);
    } else {
        send_request(c);
        read_reply(c);
    }
    conn_close(c);
}

void helper_needs_both(void) {
    conn *c = conn_new();
    log_in(c); // expect: wrong-state
    conn_abort(c);
}

void body_keeps_to_its_dimension(conn *c) CAP(c, Writing -> WriteShut) { send_request(c); }

void body_changes_another_dimension(conn *c) CAP(c, Writing -> WriteShut) CAP(c, Plain) {
    conn_secure(c);
    conn_shut_write(c);
} // expect: contract
