// A switch with a case for each enumerator takes one of them.
#include <capstate.h>
#include <stdlib.h>

enum status { DONE, REFUSED };
enum status poll_status(void);

void each_case_releases(void) {
    char *text = malloc(8);
    switch (poll_status()) {
    case DONE: free(text); break;
    case REFUSED: free(text); break;
    }
}

void one_case_is_left_out(void) {
    char *text = malloc(8); // expect: leak
    switch (poll_status()) {
    case DONE: free(text); break;
    }
}

typedef struct STATES(Idle, Active, Failed) FINAL(Idle) { int id; } batch;
void batch_init(batch *b) CAP(b, _ -> Idle);
void batch_begin(batch *b) CAP(b, Idle -> Active);
void batch_undo(batch *b) CAP(b, Active | Failed -> Idle);
enum status batch_run(batch *b) WHEN(return == DONE, CAP(b, Active)) WHEN(return == REFUSED, CAP(b, Active -> Failed));

void each_outcome_is_undone(void) {
    batch b;
    batch_init(&b);
    batch_begin(&b);
    switch (batch_run(&b)) {
    case DONE: batch_undo(&b); break;
    case REFUSED: batch_undo(&b); break;
    }
}
