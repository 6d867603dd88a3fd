#include <stdio.h>

#include "table.h"

int main(void) {
    table *stock = table_new();
    table *orders = table_new();
    table_lock(stock);
    table_lock(orders);
    row *r = table_find(stock, 3);
    table_lock_row(orders, r); // expect: wrong-owner
    table_unlock(orders);
    table_unlock(stock);
    printf("left %d\n", row_add(r, -4));
    row_unlock(r);
    table_free(orders);
    table_free(stock);
    return 0;
}
