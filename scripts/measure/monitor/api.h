// The annotated API that generated programs call. monitor.c implements it.
#pragma once
#include <capstate.h>

typedef struct STATES(Closed, Open) res res;

struct pair {
    res *x;
    res *y;
};

#define NEVER_NULL CAPSTATE_CLAUSE("NONZERO(SETS(return))")

// clang-format off
res *res_new(void)        FRESH(return, Closed) NEVER_NULL;
res *res_try_new(void)    FRESH(return, Closed);
int res_create(res **out) WHEN(return == 0, FRESH(*out, Closed));
void res_open(res *r)     CAP(r, Closed -> Open);
int res_try_open(res *r)  WHEN(return == 0, CAP(r, Closed -> Open));
void res_use(res *r)      CAP(r, Open);
void res_touch(res *r)    CAP(r, Closed | Open);
void res_close(res *r)    CAP(r, Open -> Closed);
void res_free(res *r)     CAP(r, Closed) KILL(r);
void res_drop(res *r)     KILL(r);
int res_give(res *r)      WHEN(return == 0, KILL(r));

struct pair *pair_new(void)    FRESH(return) NEVER_NULL;
void pair_free(struct pair *p) KILL(p);
// clang-format on

// Inputs. `more` is true at most three times in an execution, so loops on it end.
int coin(void);
int more(void);
