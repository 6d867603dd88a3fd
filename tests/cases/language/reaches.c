// REACHES: a view dies with anything that it depends on, at any distance.
#include <capstate.h>

typedef struct db db;
typedef struct query query;
typedef struct join join;

db *db_open(void) FRESH(return);
void db_close(db *d) KILL(d);
int db_ping(const db *d);
query *db_query(db *d) FRESH(return) REACHES(return, d);
int db_prepare(db *d, query **out) WHEN(return == 0, FRESH(*out), REACHES(*out, d));
const char *query_text(query *q) REACHES(return, q);
int query_step(query *q) EFFECTS(write(q));
void query_end(query *q) KILL(q);
join *join_new(db *left, db *right) FRESH(return) REACHES(return, left, right);
int join_step(join *j) EFFECTS(write(j));
void join_end(join *j) KILL(j);

char view_of_a_view(db *d) {
    query *q = db_query(d);
    const char *text = query_text(q);
    char c = text[0];
    query_end(q);
    db_ping(d);
    return c + text[1]; // expect: use-after-kill
}

char two_steps_from_the_kill(db *d, query **keep) {
    *keep = db_query(d);
    const char *text = query_text(*keep);
    db_close(d);
    return text[0]; // expect: use-after-kill
}

void siblings_are_apart(db *d) {
    query *a = db_query(d), *b = db_query(d);
    query_end(a);
    query_step(b);
    query_end(b);
}

void other_owner_is_killed(db *d, db *other) {
    query *q = db_query(d);
    db_close(other);
    query_step(q);
    query_end(q);
}

void either_owner_is_enough(db *left, db *right) {
    join *j = join_new(left, right);
    db *alias = right;
    db_close(alias);
    join_step(j); // expect: use-after-kill
    join_end(j);
}

void through_an_out_parameter(db *d) {
    query *q;
    if (db_prepare(d, &q) != 0)
        return;
    db_close(d);
    query_step(q); // expect: use-after-kill
    query_end(q);
}

void view_renewed_with_its_owner(int rounds) {
    for (int i = 0; i < rounds; i++) {
        db *d = db_open();
        query *q = db_query(d);
        query_step(q);
        query_end(q);
        db_close(d);
    }
}

void view_kept_across_a_reconnect(void) {
    db *d = db_open();
    query *q = db_query(d);
    while (query_step(q) != 0) { // expect: use-after-kill
        db_close(d);
        d = db_open();
    }
    query_end(q);
    db_close(d);
}

static query *all_rows(db *d) { return db_query(d); }
static void shut_down(db *d) { db_close(d); }
static void finish(query *q, db *d) { query_end(q); db_close(d); }

void helpers_in_order(void) {
    db *d = db_open();
    finish(all_rows(d), d);
}

void helpers_out_of_order(db *d) {
    query *q = all_rows(d);
    shut_down(d);
    query_step(q); // expect: use-after-kill
    query_end(q);
}
