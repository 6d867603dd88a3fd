// An account that threads share. Amounts are in cents.
#pragma once
#include <capstate.h>
#include <pthread.h>

struct account {
    pthread_mutex_t lock;
    long balance CAP(lock, Locked);
};

struct terms {
    int percent;
    long fee;
};

long percent_of(long amount, int percent) PURE;
void account_add(struct account *a, long amount);

// Has the effects of whichever step is passed.
void each_year(void (*step)(long *amount), long *amount, int years) CALLS(step(amount));
