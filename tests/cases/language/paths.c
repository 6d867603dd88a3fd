// Each kind of path, and each place and spelling of a clause.
#include "file.h"
#include <pthread.h>
#include <stdlib.h>

struct session { file *log; struct { char *name; } user; pthread_mutex_t lock; };
extern file *journal;

void session_start(struct session *s) CAP(s->log, Closed -> Open);
void session_forget(struct session *s) KILL(s->user.name);
void session_locked(struct session *s) CAP(s->lock, Locked);
struct session *session_new(void) FRESH(return) FRESH(return->log, Closed);
void session_free(struct session *s) KILL(s);
void file_pair(file *ends[2]) FRESH(ends[0], Open) FRESH(ends[1], Closed);
void file_release(file **slot) KILL(*slot);
void journal_open(void) CAP(journal, Closed -> Open);
void journal_note(void) CAP(journal, Open);

void member(struct session *s) {
    session_start(s);
    file_write(s->log, "x");
    session_start(s); // expect: wrong-state
}

char nested_member(struct session *s) {
    session_forget(s);
    file_write(s->log, "x");
    return s->user.name[0]; // expect: use-after-kill
}

void embedded_member(struct session *s) {
    pthread_mutex_lock(&s->lock);
    session_locked(s);
    pthread_mutex_unlock(&s->lock);
    session_locked(s); // expect: wrong-state
}

void member_of_the_result(void) {
    struct session *s = session_new();
    if (!s)
        return;
    file_write(s->log, "x"); // expect: wrong-state
    file_free(s->log);
    session_free(s);
}

void elements(void) {
    file *ends[2];
    file_pair(ends);
    file_close(ends[0]);
    file_close(ends[1]); // expect: wrong-state
    file_free(ends[0]);
    file_free(ends[1]);
}

void dereference(file *f) {
    file *copy = f;
    file_release(&copy);
    file_open(f); // expect: use-after-kill
}

void global(void) {
    journal_open();
    journal_note();
    file_close(journal);
    journal_note(); // expect: wrong-state
}

CAP(f, Closed -> Open) void clause_first(file *f);
void long_names(file *f) CS_CAP(f, Open -> Closed);
#define CONSUMES(p) CAP(p, Closed) KILL(p)
void in_the_users_macro(file *f) CONSUMES(f);

void spellings(void) {
    file *f = file_new("a");
    clause_first(f);
    long_names(f);
    in_the_users_macro(f);
    clause_first(f); // expect: use-after-kill
}

void names_swapped(file *a, file *b) CAP(a, Open) CAP(b, Closed);
void names_swapped(file *b, file *a);
void same_contract_twice(file *f) CAP(f, Open);
void same_contract_twice(file *other) CAP(other, Open);

void names_are_those_of_the_carrier(file *x, file *y) CAP(x, Open) CAP(y, Closed) {
    names_swapped(x, y);
    same_contract_twice(x);
    same_contract_twice(y); // expect: wrong-state
}

struct STATES(Cold, Hot) oven;
typedef struct oven oven_t;
typedef oven_t *oven_ref;
void oven_heat(struct oven *o) CAP(o, Cold -> Hot);
void oven_bake(oven_t *o) CAP(o, Hot);
void oven_cool(oven_ref o) CAP(o, Hot -> Cold);

void typedefs_share_the_states(oven_ref o) {
    oven_heat(o);
    oven_bake(o);
    oven_cool(o);
    oven_bake(o); // expect: wrong-state
}
