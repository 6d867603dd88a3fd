#include "ledger.h"

long percent_of(long amount, int percent) {
    return amount * percent / 100;
}

void account_add(struct account *a, long amount) {
    pthread_mutex_lock(&a->lock);
    a->balance += amount;
    pthread_mutex_unlock(&a->lock);
}

void each_year(void (*step)(long *amount), long *amount, int years) {
    for (int year = 0; year < years; year++)
        step(amount);
}
