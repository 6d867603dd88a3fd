#include <stdio.h>

#include "table.h"

// Hand over hand: the table is free again while the row is worked on.
static int add(table *t, unsigned key, int amount) {
    table_lock(t);
    row *r = table_find(t, key);
    table_lock_row(t, r);
    table_unlock(t);
    int count = row_add(r, amount);
    row_unlock(r);
    return count;
}

int main(void) {
    table *stock = table_new();
    table *orders = table_new();
    add(stock, 3, 10);
    printf("ordered %d\n", add(orders, 3, 4));
    printf("left %d\n", add(stock, 3, -4));
    table_free(orders);
    table_free(stock);
    return 0;
}
