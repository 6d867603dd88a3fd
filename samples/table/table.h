// A table of counters. A row is found and locked under its table's lock, and may stay locked after it.
#pragma once
#include <capstate.h>

typedef struct STATES(Released, Held) table table;
typedef struct STATES(Released, Held) FINAL(Released) row row;

table *table_new(void) FRESH(return, Released);
void table_free(table *t) CAP(t, Released) KILL(t);
void table_lock(table *t) CAP(t, Released -> Held);
void table_unlock(table *t) CAP(t, Held -> Released);
row *table_find(table *t, unsigned key) CAP(t, Held) REACHES(return, t);
void table_lock_row(table *t, row *r) CAP(t, Held) FROM(r, t) CAP(r, Released -> Held);

int row_add(row *r, int amount) CAP(r, Held);
void row_unlock(row *r) CAP(r, Held -> Released);
