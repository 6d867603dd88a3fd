// An API's own code: states minted over real locks, descriptors and blocks, and real callbacks passed to it.
#include <capstate.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct STATES(Released, Held) FINAL(Released) { pthread_mutex_t mutex; int count; } gate;

void gate_enter(gate *g) CAP(g, Released -> Held) { pthread_mutex_lock(&g->mutex); }
void gate_leave(gate *g) CAP(g, Held -> Released) { pthread_mutex_unlock(&g->mutex); }
int gate_try(gate *g) WHEN(return == 0, CAP(g, Released -> Held)) { return pthread_mutex_trylock(&g->mutex); }

void wrapped_mutex_in_order(gate *g) {
    gate_enter(g);
    g->count++;
    gate_leave(g);
    if (gate_try(g) == 0)
        gate_leave(g);
}

void wrapped_mutex_is_one_report(gate *g) {
    gate_enter(g);
    gate_leave(g);
    gate_leave(g); // expect: wrong-state
}

int wrapped_mutex_is_one_leak(gate *g) {
    gate_enter(g); // expect: leak
    if (g->count < 0)
        return -1;
    gate_leave(g);
    return 0;
}

typedef struct STATES(Closed, Open) { FILE *stream; char *line; } journal;

journal *journal_new(void) FRESH(return, Closed) {
    journal *j = calloc(1, sizeof *j);
    if (!j || !(j->line = malloc(80)))
        abort();
    return j;
}

int journal_open(journal *j, const char *path) WHEN(return == 0, CAP(j, Closed -> Open)) {
    j->stream = fopen(path, "a");
    return j->stream ? 0 : -1;
}

void journal_add(journal *j, const char *text) CAP(j, Open) { fputs(text, j->stream); }
void journal_close(journal *j) CAP(j, Open -> Closed) { fclose(j->stream); }
void journal_free(journal *j) CAP(j, Closed) KILL(j) { free(j->line); free(j); }

void wrapped_stream_in_order(int rounds) {
    journal *j = journal_new();
    while (rounds-- && journal_open(j, "a") == 0) {
        journal_add(j, "x");
        journal_close(j);
    }
    journal_free(j);
}

void wrapped_stream_is_one_report(journal *j) {
    journal_close(j);
    journal_add(j, "x"); // expect: wrong-state
}

typedef struct counted { int references; } counted;
counted *counted_new(void) FRESH(return) {
    counted *c = malloc(sizeof *c);
    if (c)
        c->references = 1;
    return c;
}
void counted_hold(counted *c) RETAIN(c) TRUSTED { c->references++; }
void counted_drop(counted *c) KILL(c) TRUSTED { if (--c->references == 0) free(c); }

void implemented_count(void) {
    counted *c = counted_new();
    if (!c)
        return;
    counted_hold(c);
    counted_drop(c);
    counted_drop(c);
    counted_drop(c); // expect: double-kill
}

typedef void (*reply)(int status) KILL(self);
static void print_status(int status) { printf("%d\n", status); }
static void answer(reply done) { done(200); }

void plain_function_as_a_one_shot_callback(void) {
    answer(print_status);
    answer(print_status);
    print_status(0);
}
