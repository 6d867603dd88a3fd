// FINAL, SAME, REACHES, OWNS, WHEN and ASSUME, each reported and not.
#include <capstate.h>
#include <stdlib.h>

typedef struct STATES(Idle, Running) FINAL(Idle) timer timer;
timer *timer_get(void) FRESH(return, Idle);
void timer_start(timer *t) CAP(t, Idle -> Running);
void timer_stop(timer *t) CAP(t, Running -> Idle);
int timer_try(timer *t) WHEN(return == 0, CAP(t, Idle -> Running));
int timer_arm(timer *t) WHEN(return == 0, CAP(t, Idle -> Running)) ASSUME(return == 0);
timer *timer_named(timer *t, const char *name) SAME(return, t);

void dropped_in_the_final_state(void) {
    timer *t = timer_get();
    timer_start(t);
    timer_stop(t);
}

void dropped_in_another_state(void) {
    timer *t = timer_get();
    timer_start(t);
    timer_stop(t);
    timer_start(t); // expect: leak
}

void same_carries_the_state(void) {
    timer *t = timer_get();
    timer_start(timer_named(t, "a"));
    timer_stop(t);
    timer_stop(timer_named(t, "b")); // expect: wrong-state
}

void discarded_result_is_assumed(void) {
    timer *t = timer_get();
    timer_arm(t);
    timer_stop(t);
    (void)timer_arm(t);
    timer_stop(t);
}

void tested_result_is_not_assumed(void) {
    timer *t = timer_get();
    if (timer_arm(t) != 0) {
        timer_stop(t); // expect: wrong-state
        return;
    }
    timer_stop(t);
}

void state_is_needed_whatever_the_result(void) {
    timer *t = timer_get();
    timer_start(t);
    timer_try(t); // expect: wrong-state
    timer_stop(t);
}

typedef struct db db;
typedef struct query query;
db *db_open(void) FRESH(return);
void db_close(db *d) KILL(d);
int db_try_close(db *d) WHEN(return == 0, KILL(d));
void db_reset(db *d, int close) WHEN(close, KILL(d));
int db_connect(db **out) WHEN(return >= 0, FRESH(*out));
void db_adopt(db *d, void *data) OWNS(d, data);
query *db_query(db *d) FRESH(return) REACHES(return, d);
int query_step(const query *q);
void query_end(query *q) KILL(q);

void dependent_goes_first(void) {
    db *d = db_open();
    query *q = db_query(d);
    query_step(q);
    query_end(q);
    db_close(d);
}

void dependent_is_used_late(db *d) {
    query *q = db_query(d);
    db_close(d);
    query_step(q); // expect: use-after-kill
    query_end(q);
}

void dependent_is_still_owed(db *d) {
    query *q = db_query(d); // expect: leak
    query_step(q);
}

void owned_is_not_owed(db *d) {
    char *data = malloc(8);
    db_adopt(d, data);
    if (data)
        data[0] = 0;
}

void owned_may_not_be_killed(db *d) {
    char *data = malloc(8);
    db_adopt(d, data);
    free(data); // expect: invalid-kill
}

void kill_only_on_success(void) {
    db *d = db_open();
    if (db_try_close(d) != 0)
        db_close(d);
}

void kill_on_success_and_again(db *d) {
    if (db_try_close(d) == 0)
        db_close(d); // expect: double-kill
}

void discarded_result_may_leave_it_open(void) {
    db *d = db_open(); // expect: leak
    db_try_close(d);
}

void parameter_decides(void) {
    db *d = db_open();
    db_reset(d, 0);
    db_reset(d, 1);
    db_reset(d, 1); // expect: double-kill
}

void fresh_only_on_success(void) {
    db *d;
    if (db_connect(&d) < 0)
        return;
    db_close(d);
}

void positive_results_succeed_too(void) {
    db *d;
    if (db_connect(&d) != 0) // expect: leak
        return;
    db_close(d);
}
