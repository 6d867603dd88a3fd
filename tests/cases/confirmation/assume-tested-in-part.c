// ASSUME settles what the caller's tests cannot tell from it, and no more.
#include <capstate.h>

typedef struct STATES(Down, Up) link link;
int link_raise(link *l) WHEN(return == 0, CAP(l, _ -> Up)) WHEN(return != 0, CAP(l, _ -> Down)) ASSUME(return == 0);
void link_send(link *l) CAP(l, Up);
void complain(int code);

void below_zero(link *l) {
    if (link_raise(l) < 0)
        return;
    link_send(l);
}

int one_code(link *l) {
    int rc = link_raise(l);
    if (__builtin_expect(!!(-1 == rc), 0))
        return rc;
    link_send(l);
    return 0;
}

void told_failure_goes_on(link *l) {
    if (link_raise(l) < 0)
        complain(1);
    link_send(l); // expect: wrong-state
}

void second_test_tells(link *l) {
    int rc = link_raise(l);
    if (rc < 0)
        return;
    if (rc > 0)
        complain(rc);
    link_send(l); // expect: wrong-state
}

void result_is_passed_on(link *l) {
    int rc = link_raise(l);
    if (rc < 0)
        return;
    complain(rc);
    link_send(l); // expect: wrong-state
}
