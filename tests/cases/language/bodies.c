// A body is checked against its contract.
#include "file.h"
#include <pthread.h>
#include <stdlib.h>

static void open_it(file *f) { file_open(f); }

void keeps_its_word(file *f) CAP(f, Closed -> Open) { file *alias = f; open_it(alias); }

void does_nothing(file *f) CAP(f, Closed -> Open) {
} // expect: contract

void needs_more_than_it_says(file *f) CAP(f, Closed) {
    file_write(f, "x"); // expect: wrong-state
}

void one_alternative_is_unhandled(file *f) CAP(f, Open | Closed) {
    file_write(f, "x"); // expect: wrong-state
}

void leaves_either(file *f, int keep) CAP(f, Open -> Open | Closed) {
    if (!keep)
        file_close(f);
}

void returns_from_inside_a_loop(file *f, const char **lines) CAP(f, Closed) {
    for (; *lines; lines++) {
        file_open(f);
        if (!**lines)
            return; // expect: contract
        file_close(f);
    }
}

int opens_on_success(file *f) WHEN(return == 0, CAP(f, Closed -> Open)) { return file_try_open(f); }

int success_without_opening(file *f, int lazy) WHEN(return == 0, CAP(f, Closed -> Open)) {
    if (lazy)
        return 0; // expect: contract
    return file_try_open(f);
}

int failure_after_opening(file *f, int bad) WHEN(return == 0, CAP(f, Closed -> Open)) {
    file_open(f);
    if (bad)
        return -1; // expect: contract
    return 0;
}

void kills_unless_null(char *p) KILL(p) {
    if (!p)
        return;
    free(p);
}

void kills_on_one_path(char *p, int really) KILL(p) {
    if (!really)
        return; // expect: contract
    free(p);
}

void unnamed_parameter_is_inferred(file *f, char *note) CAP(f, Open) {
    file_write(f, "x");
    free(note);
}

void caller_sees_the_inferred_part(file *f, char *note) {
    unnamed_parameter_is_inferred(f, note);
    free(note); // expect: double-kill
}

file *fresh_and_open(void) FRESH(return, Open) {
    file *f = file_new("a");
    if (f && file_try_open(f) != 0) {
        file_free(f);
        return NULL;
    }
    return f;
}

file *fresh_in_another_state(void) FRESH(return, Open) {
    return file_new("a"); // expect: contract
}

char *static_is_not_fresh(void) FRESH(return) {
    static char text[8];
    return text; // expect: contract
}

char *is_the_same(char *p) SAME(return, p) { return p; }

char *is_the_other(char *p, char *q) SAME(return, p) {
    return q; // expect: contract
}

struct table { pthread_mutex_t lock; };
void table_enter(struct table *t) CAP(t->lock, Unlocked -> Locked) { pthread_mutex_lock(&t->lock); }

void table_pause(struct table *t) CAP(t->lock, Locked) {
    pthread_mutex_unlock(&t->lock);
    pthread_mutex_lock(&t->lock);
}

void table_gives_up_the_lock(struct table *t) CAP(t->lock, Locked) {
    pthread_mutex_unlock(&t->lock);
} // expect: contract

void says_it_closes(file *f) CAP(f, Open -> Closed) TRUSTED {}

void caller_goes_by_the_contract(void) {
    file *f = file_new("a");
    file_open(f);
    says_it_closes(f);
    file_write(f, "x"); // expect: wrong-state
    file_free(f);
}

typedef struct STATES(Shut, Ajar) STATES(Dark, Lit) room { int door, light; } room;

room *room_new(void) FRESH(return, Shut, Dark) { return calloc(1, sizeof(room)); }
void room_open(room *r) CAP(r, Shut -> Ajar) { r->door = 1; }
void room_shut(room *r) CAP(r, Ajar -> Shut) { r->door = 0; }
void room_light(room *r) CAP(r, Dark -> Lit) { r->light = 1; }
void room_free(room *r) CAP(r, Shut) KILL(r) { free(r); }
int room_is_ajar(const room *r) WHEN(return, IS(r, Ajar)) WHEN(!return, IS(r, Shut)) { return r->door; }

int room_try_open(room *r) WHEN(return == 0, CAP(r, Shut -> Ajar)) {
    if (r->light)
        return -1;
    r->door = 1;
    return 0;
}

void mints_one_dimension_and_calls_for_the_other(room *r) CAP(r, Shut -> Ajar) CAP(r, Dark -> Lit) {
    r->door = 1;
    room_light(r);
}

void a_call_ends_the_exception(room *r) CAP(r, Shut -> Ajar) {
    room_open(r);
    r->door = 2;
    room_shut(r);
} // expect: contract

void minting_does_not_cover_a_kill(room *r) KILL(r) {
    r->door = 0;
} // expect: contract
