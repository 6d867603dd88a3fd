#include <stdio.h>

#include "ledger.h"

static void add_interest(long *amount) {
    *amount += percent_of(*amount, 10);
}

// The step writes only to a local of this function, which no caller can observe.
static long forecast(long amount, const struct terms *terms) EFFECTS(read(terms));
static long forecast(long amount, const struct terms *terms) {
    each_year(add_interest, &amount, 2);
    return amount - percent_of(amount, terms->percent) - terms->fee;
}

int main(void) {
    struct account savings = {.lock = PTHREAD_MUTEX_INITIALIZER};
    const struct terms terms = {.percent = 1, .fee = 79};
    account_add(&savings, 10000);
    pthread_mutex_lock(&savings.lock);
    long balance = savings.balance;
    pthread_mutex_unlock(&savings.lock);
    printf("%ld grows to %ld\n", balance, forecast(balance, &terms));
    return 0;
}
