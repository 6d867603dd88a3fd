// States on integer handles and on structs that live inside something else.
#include <capstate.h>
#include <stdlib.h>

typedef int STATES(Mapped, Unmapped) buffer_id;
buffer_id buffer_create(void) FRESH(return, Unmapped);
void buffer_map(buffer_id id) CAP(id, Unmapped -> Mapped);
void buffer_unmap(buffer_id id) CAP(id, Mapped -> Unmapped);
void buffer_delete(buffer_id id) CAP(id, Unmapped) KILL(id);

void handle_in_order(void) {
    buffer_id a = buffer_create(), b = buffer_create();
    buffer_map(a);
    buffer_delete(b);
    buffer_unmap(a);
    buffer_delete(a);
}

void copy_of_a_handle(void) {
    buffer_id id = buffer_create();
    int plain = id;
    buffer_delete(plain);
    buffer_map(id); // expect: use-after-kill
}

void handle_in_the_wrong_state(void) {
    buffer_id id = buffer_create();
    buffer_map(id);
    buffer_delete(id); // expect: wrong-state
}

void handle_is_lost(void) {
    buffer_id id = buffer_create(); // expect: leak
    buffer_map(id);
}

struct mesh { buffer_id vertices, indices; };

void handles_in_members(struct mesh *m) {
    m->vertices = buffer_create();
    m->indices = buffer_create();
}

static void mesh_delete(struct mesh *m) { buffer_delete(m->vertices); buffer_delete(m->indices); }

void handle_deleted_by_a_helper(struct mesh *m) {
    mesh_delete(m);
    buffer_delete(m->indices); // expect: double-kill
}

typedef struct STATES(Free, Taken) FINAL(Free) latch { int word; } latch;
void latch_init(latch *l) CAP(l, _ -> Free);
void latch_take(latch *l) CAP(l, Free -> Taken);
void latch_give(latch *l) CAP(l, Taken -> Free);
struct queue { latch head, tail; int length; };

void siblings_are_apart(struct queue *q) {
    latch_take(&q->head);
    latch_take(&q->tail);
    latch_give(&q->head);
    latch_give(&q->tail);
}

void same_member_by_two_routes(struct queue *q) {
    latch *l = &q->tail;
    latch_take(l);
    latch_take(&q->tail); // expect: wrong-state
    latch_give(l);
}

void local_struct_is_left_taken(void) {
    struct queue q;
    latch_init(&q.head);
    latch_take(&q.head); // expect: leak
}

void embedded_dies_with_its_owner(struct queue *q) {
    latch *l = &q->tail;
    free(q);
    latch_init(l); // expect: use-after-kill
}

void elements_are_apart(latch *stripes) {
    latch_take(&stripes[0]);
    latch_take(&stripes[1]);
    latch_give(&stripes[1]);
    latch_give(&stripes[1]); // expect: wrong-state
    latch_give(&stripes[0]);
}
