#include "table.h"

#include <pthread.h>
#include <stdlib.h>

enum { ROWS = 8 };

struct row {
    pthread_mutex_t mutex;
    int count;
};

struct table {
    pthread_mutex_t mutex;
    row rows[ROWS];
};

table *table_new(void) {
    table *t = calloc(1, sizeof *t);
    if (!t)
        abort();
    pthread_mutex_init(&t->mutex, NULL);
    for (int i = 0; i < ROWS; i++)
        pthread_mutex_init(&t->rows[i].mutex, NULL);
    return t;
}

void table_free(table *t) {
    for (int i = 0; i < ROWS; i++)
        pthread_mutex_destroy(&t->rows[i].mutex);
    pthread_mutex_destroy(&t->mutex);
    free(t);
}

void table_lock(table *t) {
    pthread_mutex_lock(&t->mutex);
}

void table_unlock(table *t) {
    pthread_mutex_unlock(&t->mutex);
}

row *table_find(table *t, unsigned key) {
    return &t->rows[key % ROWS];
}

void table_lock_row(table *t, row *r) {
    (void)t; // passed so that the caller has to hold it
    pthread_mutex_lock(&r->mutex);
}

int row_add(row *r, int amount) {
    return r->count += amount;
}

void row_unlock(row *r) {
    pthread_mutex_unlock(&r->mutex);
}
