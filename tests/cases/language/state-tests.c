// IS, WHEN, A | B and ASSUME: results and arguments that decide a state.
#include <capstate.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct STATES(Ready, Done) iter iter;
iter *iter_new(void) FRESH(return, Ready | Done);
bool iter_ready(const iter *it) WHEN(return, IS(it, Ready)) WHEN(!return, IS(it, Done));
int iter_next(iter *it) CAP(it, Ready -> Ready | Done);
void iter_end(iter *it) CAP(it, Done) KILL(it);
void iter_drop(iter *it) CAP(it, Ready | Done) KILL(it);

void tested_through_an_alias(void) {
    iter *it = iter_new(), *alias = it;
    while (iter_ready(alias))
        iter_next(it);
    iter_end(it);
}

void never_tested(void) {
    iter *it = iter_new();
    iter_next(it); // expect: wrong-state
    iter_drop(it);
}

void the_other_one_is_tested(void) {
    iter *a = iter_new(), *b = iter_new();
    if (iter_ready(a))
        iter_next(b); // expect: wrong-state
    iter_drop(a);
    iter_drop(b);
}

void saved_test(void) {
    iter *it = iter_new();
    bool ready = iter_ready(it);
    if (ready)
        iter_next(it);
    if (ready)
        iter_next(it); // expect: wrong-state
    iter_drop(it);
}

void both_are_tested(void) {
    iter *a = iter_new(), *b = iter_new();
    while (iter_ready(a) && iter_ready(b))
        iter_next(a), iter_next(b);
    iter_drop(a);
    iter_drop(b);
}

void test_comes_after_the_body(void) {
    iter *it = iter_new();
    do
        iter_next(it); // expect: wrong-state
    while (iter_ready(it));
    iter_end(it);
}

void break_leaves_it_ready(void) {
    iter *it = iter_new();
    while (iter_ready(it))
        if (iter_next(it) < 0)
            break;
    iter_end(it); // expect: wrong-state
}

static bool exhausted(const iter *it) { return !iter_ready(it); }
static void drain(iter *it) { while (!exhausted(it)) iter_next(it); }
static int next_or(iter *it, int fallback) { return iter_ready(it) ? iter_next(it) : fallback; }

void helpers_test_for_the_caller(void) {
    iter *it = iter_new();
    next_or(it, 0);
    if (!exhausted(it))
        iter_next(it);
    drain(it);
    iter_end(it);
}

void helper_test_is_read_backwards(void) {
    iter *it = iter_new();
    if (exhausted(it))
        iter_next(it); // expect: wrong-state
    iter_drop(it);
}

enum result { CONNECTED, PENDING, REFUSED };
#define E_BUSY (-16)
typedef struct STATES(Idle, Waiting, Up) link link;
link *link_new(void) FRESH(return, Idle);
enum result link_dial(link *l) WHEN(return == CONNECTED, CAP(l, Idle -> Up))
                               WHEN(return == PENDING, CAP(l, Idle -> Waiting));
void link_wait(link *l) CAP(l, Waiting -> Up);
void link_send(link *l) CAP(l, Up);
int link_hang_up(link *l) WHEN(return != E_BUSY, CAP(l, Up -> Idle));
int link_force(link *l) WHEN(return == 0, CAP(l, Idle -> Up)) ASSUME(return == 0);
const char *link_greet(link *l) WHEN(return != NULL, CAP(l, Idle -> Up));
void link_set(link *l, int up) WHEN(up, CAP(l, _ -> Up)) WHEN(!up, CAP(l, _ -> Idle));
void link_free(link *l) KILL(l);

void switch_on_the_result(void) {
    link *l = link_new();
    switch (link_dial(l)) {
    case PENDING:
        link_wait(l);
    case CONNECTED:
        link_send(l);
        break;
    default:
        link_dial(l);
    }
    link_free(l);
}

void pending_is_taken_for_success(void) {
    link *l = link_new();
    if (link_dial(l) != REFUSED)
        link_send(l); // expect: wrong-state
    link_free(l);
}

void retried_until_it_works(void) {
    link *l = link_new();
    while (!link_greet(l))
        ;
    link_send(l);
    while (link_hang_up(l) == E_BUSY)
        link_send(l);
    link_send(l); // expect: wrong-state
    link_free(l);
}

void retries_run_out(void) {
    link *l = link_new();
    for (int tries = 0; tries < 3; tries++)
        if (link_greet(l))
            break;
    link_send(l); // expect: wrong-state
    link_free(l);
}

static void force_quietly(link *l) { link_force(l); }
static int force_and_tell(link *l) { return link_force(l); }

void assumed_inside_a_helper(void) {
    link *l = link_new();
    force_quietly(l);
    link_send(l);
    link_free(l);
}

void failure_passed_on_by_a_helper(void) {
    link *l = link_new();
    if (force_and_tell(l))
        link_send(l); // expect: wrong-state
    link_free(l);
}

static void set(link *l, int up) { link_set(l, up); }

void argument_decides(link *l, int up) {
    link_set(l, 1);
    link_send(l);
    set(l, up);
    if (up)
        link_send(l);
    set(l, 0);
    link_send(l); // expect: wrong-state
}
