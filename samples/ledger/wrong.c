#include <stdio.h>

#include "ledger.h"

static long interest_paid;

static void add_interest(long *amount) {
    interest_paid += percent_of(*amount, 10);
    *amount += percent_of(*amount, 10);
}

// A mere forecast now changes the books.
static long forecast(long amount, const struct terms *terms) EFFECTS(read(terms));
static long forecast(long amount, const struct terms *terms) {
    each_year(add_interest, &amount, 2); // expect: effect
    return amount - percent_of(amount, terms->percent) - terms->fee;
}

int main(void) {
    struct account savings = {.lock = PTHREAD_MUTEX_INITIALIZER};
    const struct terms terms = {.percent = 1, .fee = 79};
    account_add(&savings, 10000);
    long balance = savings.balance; // expect: wrong-state
    printf("%ld grows to %ld\n", balance, forecast(balance, &terms));
    return 0;
}
